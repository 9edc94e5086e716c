"""The first step of reading: a file of any format becomes sheets, each a grid of cells."""
