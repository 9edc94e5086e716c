"""Which sentences and tables each section has. A view selects and counts, and computes nothing."""
