from keycomp.comparison.inputs.submissions.assumptions import warn_of_k_in_title, warn_of_ticks  # noqa
