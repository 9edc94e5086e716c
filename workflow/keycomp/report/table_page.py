"""The earlier place of `TablePage`."""

from keycomp.internals.xlsxwriter_page import EMPTY, Pattern, TablePage

__all__ = ["EMPTY", "Pattern", "TablePage"]
