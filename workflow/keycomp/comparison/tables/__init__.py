"""The declarations of a comparison's tables."""

from pathlib import Path

from keycomp.core.declarations import Catalogue

TABLES = Catalogue(Path(__file__).parent, "inputs.toml", "standard.toml", "results.toml")
