"""The settings of a study, as the one source of defaults, schema and reference page."""
