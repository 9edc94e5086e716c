"""Turns the tables of a record into readings, in the units of the comparison."""
