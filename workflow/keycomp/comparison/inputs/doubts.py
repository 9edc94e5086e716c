from keycomp.comparison.inputs.comparability import warn_of_unlike_results as warn_of_doubts  # noqa
