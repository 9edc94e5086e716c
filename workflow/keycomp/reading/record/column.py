"""What a table is expected to hold."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

UNCERTAINTIES = ("u", "U", "u_rel", "U_rel")


@dataclass(frozen=True)
class InputColumn:
    """A column to look for, and how to read its cells."""

    name: str
    kind: Literal["number", "text", "date", "flag"] = "number"
    unit: str | Callable[[Any], Any] | None = None
    """Numbers are converted to it, and are in it unless the file says otherwise. A function gets
    the table's `Values`, and gives a unit or one for each row."""
    required: bool = False
    """It must exist and, unless `blank`, every cell must be filled."""
    difference: bool | None = False
    """Convert by the factor alone: 1 °C to 1 K. None refuses where that would matter."""
    positive: bool = False
    or_zero: bool = False
    """A positive number may also be 0."""
    blank: bool = False
    aliases: tuple[str, ...] = ()
    infinite: bool = False
    """∞ counts as an empty cell."""
    header: str = ""
    """In a form, the only header it goes by. `A > B` is B below A, `C:C` a letter."""
    assumed_unit: str = ""
    """In a form, the unit of a header that names none."""
    set_unit: str = ""
    """The unit that the pilot gives it in this file. It also replaces one that cannot be used."""
    relative: bool = False
    """The pilot says that an uncertainty in %, ppm or the like is relative in this file."""
    sheet_names: tuple[str, ...] | None = None
    """Its values, one of which a sheet's name may give in its place. If there are none, any name
    serves where several sheets lack this column alone."""


@dataclass(frozen=True)
class Layout:
    """The columns of a kind of table."""

    columns: tuple[InputColumn, ...]
    one_of: tuple[tuple[str, ...], ...] = ()
    """Groups of names, of each of which the table needs at least one."""
    others: InputColumn | None = None
    """The pattern for every further header."""
    ignored: tuple[str, ...] = ()
    """The headers of the columns that a setting ignores."""

    def lacking(self, found: set[InputColumn]) -> list[tuple[str, ...]]:
        """Return the groups of names of which a table with these columns still needs one each."""
        names = {column.name for column in found}
        single = [(c.name,) for c in self.columns if c.required and c not in found]
        return [
            *dict.fromkeys(single),
            *(group for group in self.one_of if names.isdisjoint(group)),
        ]

    def headers_of(self, group: tuple[str, ...]) -> str:
        """Return the headers of a group of names, as a message lists them."""
        headers = [c.header or c.name for name in group for c in self.columns if c.name == name]
        return " or ".join(f"'{header}'" for header in dict.fromkeys(headers[:8] or group))
