"""The families of problems. Each has its words, examples, picture and part of a file here, and one script."""
