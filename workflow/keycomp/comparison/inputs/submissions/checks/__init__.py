"""The last step of reading: the checks on the rows of all submissions together."""
