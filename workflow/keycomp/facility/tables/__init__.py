"""The declarations of a facility's tables."""

from pathlib import Path

from keycomp.core.declarations import Catalogue

TABLES = Catalogue(Path(__file__).parent, "chain.toml", "evidence.toml")
