"""A comparison between laboratories: its settings, inputs, analysis and report."""
