"""The names that the text and the figures give to the sources of a budget."""

SOURCE_NAMES = {
    "primary": "primary standard",
    "scatter": "scatter",
    "pulses": "pulse count",
    "temperature": "temperature",
    "pressure": "line pressure",
    "dp": "differential pressure",
    "gas": "gas quality",
    "line pack": "line pack",
    "total": "total",
}


def origin_name(stage: str) -> str:
    """Return the name of the stage in which an error arises. A primary standard has none."""
    return f"stage {stage}" if stage else "whole chain"
