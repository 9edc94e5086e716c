"""Guesses from the files themselves, for the pilot to confirm. No evaluation rests on one."""
