"""The views, which give each template of a facility's report its tables and facts."""
