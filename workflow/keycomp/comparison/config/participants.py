"""Settings of the participants: who they are, when they measured, and what they took back."""

import datetime as dt

from keycomp.comparison.config.evaluation import Selection
from keycomp.core.settings import File, Name, Section


class Participant(Section):
    """One laboratory."""

    name: str = ""
    """Its full name."""
    economy: str = ""
    """Its country or economy."""
    standard: str = ""
    """The standard it used."""
    traceability: str = ""
    """Where its traceability comes from."""
    details: dict[Name, Name] = {}
    """Details of its standard for its appendix, under any labels, such as `{Piston: steel}`."""
    aliases: list[Name] = []
    """Other names it goes by in the submissions."""
    code: Name | None = None
    """Its name in a coded report. By default one is assigned."""


class Visit(Section):
    """One stay of the transfer standard at a laboratory."""

    lab: Name
    """The laboratory."""
    start: dt.date
    """The first day."""
    end: dt.date | None = None
    """The last day. By default the start of the next stay in the loop."""
    loop: str = ""
    """The loop."""
    note: str = ""
    """A remark for the report."""


class Withdrawal(Section):
    """Results that were withdrawn or never delivered. Submitted ones are listed, not evaluated."""

    lab: Name
    """The laboratory."""
    reason: Name
    """Why, for the report."""
    date: dt.date | None = None
    """When. The report says so if it is not recorded."""
    at: Selection = {}
    """Only at these values of the axes, or of `artefact`, `sensor` or `run`. By default all."""
    show: bool = False
    """Give its values after Draft A too."""


class Revision(Section):
    """A submission that a laboratory replaced."""

    lab: Name
    """The laboratory."""
    date: dt.date
    """When."""
    reason: Name
    """Why, for the report."""
    original: File
    """The file with its earlier submission, which is listed and not evaluated."""
