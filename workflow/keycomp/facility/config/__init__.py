"""The settings of a facility."""
