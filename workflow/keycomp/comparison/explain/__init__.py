"""`keycomp explain`: one degree of equivalence, traced from the source cells to its budget."""
