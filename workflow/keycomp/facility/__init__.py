"""Evaluates the uncertainty of a gas-flow facility, and checks it against experience."""
