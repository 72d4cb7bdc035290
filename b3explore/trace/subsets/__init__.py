"""What the events of a search of subsets mean: their tree, ceilings, sentences, audit and lines in a file."""
