from keycomp.comparison.inputs.mistakes import warn_of_mistakes as find_slips  # noqa: F401
