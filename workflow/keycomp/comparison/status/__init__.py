"""The state of a circulation, for the pilot alone. It gives no verdict."""
