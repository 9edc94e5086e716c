"""Sheets, numbers, dates, units and YAML as people write them. Knows no kind of study."""
