"""Finds what a laboratory encloses with its results: its budget and the details of its standard.

`claims` enters them in the record of a file. `inputs.budgets` holds them against the results.
"""
