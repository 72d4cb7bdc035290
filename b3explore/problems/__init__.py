"""Problems: labelled matrices, plant models, file readers and the bundled examples."""
