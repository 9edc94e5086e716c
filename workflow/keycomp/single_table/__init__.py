"""One table of results in, reference values and degrees of equivalence out, with no project."""
