"""What the settings of every kind of study have in common."""

import datetime as dt
import posixpath
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

Name = Annotated[str, Field(min_length=1)]
# A file by its path from the study's folder, also as Windows writes it.
File = Annotated[Name, AfterValidator(lambda path: posixpath.normpath(path.replace("\\", "/")))]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class Section(BaseModel):
    """A group of settings. The docstring under a field is its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        use_attribute_docstrings=True,
        serialize_by_alias=True,
        defer_build=True,
    )


class Reading(Section):
    """Settles what a spreadsheet leaves ambiguous."""

    decimal: Literal["point", "comma"] | None = None
    """The decimal sign, for a file whose numbers all look like `1,234`."""
    dates: Literal["day-first", "month-first"] | None = None
    """The order in dates such as `03/04/2011`."""
    encoding: str | None = None
    """The code page of text files that are not Unicode, such as `cp1252`."""
    k: Positive | None = None
    """The coverage factor of a `U` that comes without one."""


class StudySettings(Section):
    """The keys that comparison.yaml and facility.yaml share."""

    format: Annotated[int, Field(ge=1, le=1)]
    """The version of this file's format."""
    id: Name
    """The identifier printed on the report."""
    title: Name
    """The title of the report."""
    stage: Literal["draft-a", "draft-b", "final"] = "final"
    """Drafts are marked on every page, Draft A as confidential."""
    date: dt.date | None = None
    """The date on the cover. The day of the build is never printed."""
    authors: list[Name] = []
    """The names on the cover."""
    notice: str = ""
    """A statement for the cover."""
    simulated: bool = False
    """Says on every page that the data is simulated."""
    references: list[Name] = []
    """Publications to list after those that the methods cite."""
    changes_since: Name | None = None
    """The label of an earlier release. The report then lists the changes since."""
    reading: Reading = Reading()
    """Settles what a spreadsheet leaves ambiguous."""
