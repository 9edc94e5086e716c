"""What the pilot hands out: a new study, blank workbooks and notes to participants."""
