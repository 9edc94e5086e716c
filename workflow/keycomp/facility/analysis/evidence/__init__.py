"""Checks of the budget against experience. Each module reads one kind and evaluates it."""
