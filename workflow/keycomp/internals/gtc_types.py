"""The class of GTC's uncertain numbers, which the package `GTC` itself does not export."""

from GTC.lib import UncertainReal

__all__ = ["UncertainReal"]
