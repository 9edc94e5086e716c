"""comparison.yaml."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from keycomp.comparison.config.alternatives import Alternative
from keycomp.comparison.config.conflicts import conflicts
from keycomp.comparison.config.evaluation import (
    PublishedTable,
    Reference,
    Uncertainty,
    Verdicts,
)
from keycomp.comparison.config.form import FileSettings, Form
from keycomp.comparison.config.link import Link
from keycomp.comparison.config.participants import Participant, Revision, Visit, Withdrawal
from keycomp.comparison.config.standard import Flow, Standard, Youden
from keycomp.core.settings import File, Name, Section, StudySettings

# An axis is a column of the submissions and of the results, beside these.
_COLUMNS = frozenset(
    {
        *("lab", "value", "u", "U", "k", "u_rel", "dof", "date", "run", "artefact", "sensor"),
        *("direction", "cycle", "included", "unit", "file", "sheet", "row", "cell", "point_no"),
        *("label", "scale", "status", "reason", "d", "En", "verdict", "other", "effect", "day"),
        *("basis", "control", "brackets", "compared", "run_no", "difference_unit"),
    }
)

Compare = Literal["difference", "ratio", "angle"]


class Measurand(Section):
    """What the laboratories report."""

    name: Name
    """Its name in running text, such as `correction`."""
    unit: str | Annotated[dict[Name, str], Field(min_length=1)]
    """The unit of every result, or one for each value of the study's one axis of names, as in
    `{lead: mg/kg, cadmium: µg/kg}`."""
    compare: Compare | Annotated[dict[Name, Compare], Field(min_length=1)] = "difference"
    """`ratio` is for standards of unequal value: differences, uncertainties and stated effects
    are then plain fractions. `angle` is for values that wrap at a turn. Like `unit`, it may go by
    the axis of names, as in `{magnitude: ratio, phase: angle}`."""
    relative_to: Name | None = None
    """What relative figures refer to: an axis, `value`, or `one` for a measurand that is itself
    relative. By default the axis with the measurand's dimension, else `value`."""
    from_readings: Literal["correction", "error", "relative-deviation"] | None = None
    """How a value follows from the columns `standard` and `reading`: standard − reading,
    reading − standard, or reading/standard − 1."""


class Comparison(StudySettings):
    """The settings of a comparison."""

    FORMAT_1: ClassVar[dict[str, Any]] = StudySettings.FORMAT_1 | {
        "link?.method": "weighted-mean",
        "standard.travel_rule": "half-range",
        "standard.pooled": True,
        "standard.loops": "pilot",
        "uncertainty.coverage": "fixed",
        "withdrawn[].show": True,
    }

    type: Literal["key", "supplementary", "pilot-study"] = "key"
    """The kind of comparison under the CIPM MRA. The report's terms follow."""
    re_evaluation: bool = False
    """Says on the cover that this re-evaluates published data, and is not the official report."""
    pilot: Name
    """The pilot laboratory, as named in the submissions. It need not have results."""
    measurand: Measurand
    """What the laboratories report."""
    points: dict[Name, str | None] = {}
    """The axes and their units. An axis without a unit may hold names."""
    nominal: dict[Name, list[str]] = {}
    """The protocol's values on each axis. Templates list them, and other values are refused."""
    entries: Name | None = None
    """The column that tells apart several results of one laboratory, such as `technique`. Each
    entry gets its own degree of equivalence, under a name such as `LAB-A (IDMS)`."""
    participants: dict[Name, Participant] = {}
    """The laboratories, by their short names, in the order of the report."""
    schedule: list[Visit] = []
    """The circulation. By default it follows from the dates in the submissions."""
    withdrawn: list[Withdrawal] = []
    """Results that were withdrawn or never delivered."""
    revisions: list[Revision] = []
    """Submissions that were replaced."""
    coded: bool = False
    """Replace the laboratories' names with codes in everything under reports/."""
    code_key: Name | None = None
    """A private phrase from which the codes are made. Without it, anyone can work them out."""
    form: Form | None = None
    """The protocol's own submission form."""
    files: dict[Name, FileSettings] = {}
    """How to read single files, by their name or a pattern such as `LAB-A*.xlsx`, from
    submissions/."""
    standard: Standard = Standard()
    """The transfer standard."""
    youden: Youden | None = None
    """The Youden analysis of two meters in series."""
    flow: Flow | None = None
    """For gas flow: what turns a flow into a Reynolds number."""
    uncertainty: Uncertainty = Uncertainty()
    """How uncertainties are combined."""
    reference: Reference = Reference()
    """The comparison's own reference value."""
    link: Link | None = None
    """The link to an earlier reference value. With `reference`, there is a regional one too."""
    verdicts: Verdicts = Verdicts()
    """The limits on |En|."""
    alternatives: dict[Name, Alternative] = {}
    """Variants of the evaluation, by name, that the report sets beside the official one. They
    take the place of its comparison with the usual methods."""
    cmc: File | None = None
    """The claimed capabilities, in the columns `lab`, each axis, and `U` or `U_rel` at k = 2."""
    audit: dict[Name, PublishedTable] = {}
    """How to check the files of published/, by file name."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed of all random sampling."""

    @property
    def axes(self) -> list[str]:
        return list(self.points)

    @field_validator("points")
    @classmethod
    def _free_names(cls, points: dict[str, str | None]) -> dict[str, str | None]:
        for axis in (axis for axis in points if axis in _COLUMNS):
            raise ValueError(f"'{axis}' cannot be the name of an axis: tables use it. Rename it.")
        return points

    @model_validator(mode="before")
    @classmethod
    def _note_regional_value(cls, given: Any) -> Any:
        """Record in the link whether the settings also have a section `reference`."""
        if not isinstance(given, dict) or not isinstance(given.get("link"), dict):
            return given
        reference = given.get("reference")
        # The config.json of earlier versions lists all keys of `reference`, as nobody would type.
        is_dump = isinstance(reference, dict) and {"lab", "file", "exclude"} <= reference.keys()
        return given | {"link": {"regional": reference is not None and not is_dump} | given["link"]}

    @model_validator(mode="after")
    def _settings_combine(self) -> Self:
        for conflict in conflicts(self):
            raise ValueError(conflict)
        for name in (name for name in self.standard.corrected if name in {*_COLUMNS, *self.axes}):
            raise ValueError(f"Remove the correction of {name}: it is an axis or a column of ours.")
        return self
