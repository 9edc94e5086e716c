"""Enters the results of a submission in its record, as the form and the pilot describe them."""
