"""One module per kind of file. They share `table` for cells and `variables` for named arrays."""
