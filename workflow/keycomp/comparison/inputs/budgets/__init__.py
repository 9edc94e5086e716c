"""Holds the budgets and details that were found against the results, and makes their tables.

A budget never changes a result, and nothing in a budget is an error that stops the build.
"""
