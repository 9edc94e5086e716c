"""The pilot's own submission form."""

import re
from typing import Self

from pydantic import model_validator

from keycomp.core.settings import Name, Section

ADDRESS = re.compile(
    r"(?:'?(?P<sheet>.+?)'?!)?\$?(?P<column>[A-Za-z]{1,3})\$?(?P<row>[1-9]\d{0,6})"
)


class Mapping(Section):
    """Where a form has the columns of a submission."""

    columns: dict[Name, Name] = {}
    """The form's header for a column, such as `{value: Correction}`. `Sensor A > Cycle 1` is the
    header Cycle 1 below Sensor A. Columns not named here go by their standard headers."""
    cells: dict[Name, Name] = {}
    """The one cell that serves all rows of a column, such as `{lab: B2, date: Cover!B3}`."""

    @model_validator(mode="after")
    def _cells_are_addresses(self) -> Self:
        for name, address in self.cells.items():
            if not ADDRESS.fullmatch(address):
                raise ValueError(f"Give the cell for {name} as an address, such as B2 or Cover!B2.")
            if name in self.columns:
                raise ValueError(f"Name {name} under either columns or cells.")
        return self


class Across(Mapping):
    """One set of readings in a wide form, such as a cycle or a sensor."""

    labels: dict[Name, Name] = {}
    """What sets it apart from the others, such as `{sensor: A, cycle: 1}`."""

    @model_validator(mode="after")
    def _has_own_column(self) -> Self:
        if not {"value", "reading"} & self.columns.keys():
            raise ValueError("Name the header of its value or reading under columns.")
        if twice := self.labels.keys() & {*self.columns, *self.cells}:
            raise ValueError(f"Name {min(twice)} under only one of columns, cells and labels.")
        return self


class Form(Mapping):
    """Maps the protocol's own form onto the columns of a submission."""

    sheet: Name | None = None
    """The sheet that holds the results. By default every sheet with the form's headers."""
    units: dict[Name, Name] = {}
    """The unit of a column or cell named in the form, where its header gives none."""
    across: list[Across] = []
    """For a wide form: the sets of readings that stand side by side in each row."""

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        parts: list[Mapping] = [self, *self.across]
        named = {name for part in parts for name in (*part.columns, *part.cells)}
        if idle := self.units.keys() - named:
            raise ValueError(f"Name {min(idle)} under columns or cells, or remove its unit.")
        headers = [part.columns.get("value") or part.columns["reading"] for part in self.across]
        if len(set(headers)) < len(headers):
            raise ValueError(
                "Give each entry of across a header of its own, such as 'A > Cycle 1'."
            )
        return self
