"""What every part shares: problems, paths, settings and the processed tables."""
