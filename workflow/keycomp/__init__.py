"""From the raw submissions of a key comparison to its final report."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from keycomp.single_table.api import Evaluation, evaluate

__all__ = ["Evaluation", "__version__", "evaluate"]
__version__ = "0.3.0"


def __getattr__(name: str) -> object:
    """Import the numerics on first use, so that the command starts at once."""
    if name in __all__:
        return getattr(import_module("keycomp.single_table.api"), name)
    raise AttributeError(f"module 'keycomp' has no attribute {name!r}")
