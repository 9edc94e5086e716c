"""What is known of a file while its budgets are looked for: its numbers, units and points."""

import re
from collections.abc import Iterable, Mapping
from functools import cache, cached_property

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.file_rules import FileRules
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.submissions.enclosures.stated import Key, Keys
from keycomp.comparison.inputs.submissions.enclosures.words import split_unit
from keycomp.comparison.inputs.submissions.layout import LABELS
from keycomp.core.names import name_key
from keycomp.reading import units
from keycomp.reading.headers import Header
from keycomp.reading.numbers import Written, parse_number
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.fields import Field
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.rows.cells import CellReader
from keycomp.reading.sheets.cell import Cell, Fault, as_text

_FIGURE = r"[-−]?\d+(?:[ ]\d{3})*(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?"
_UNIT = r"(?:[^\W\d]|[°%])[^\s,;:()\[\]]*"
_POINT = re.compile(
    rf"(?<![\w.,^-])(?<!in )(?:(?P<low>{_FIGURE}) ?(?P<low_unit>{_UNIT})?? ?(?:to|[–-]|…|\.\.+) ?)?"
    rf"(?P<high>{_FIGURE}) ?(?P<unit>{_UNIT})"
)
_NEGLIGIBLE = re.compile(r"n[eé]gl|vernachl|desprec|nil$|none$", re.IGNORECASE)
_CONTRIBUTION = InputColumn("contribution", infinite=True)
_LONGEST_NAME = 5  # words


def names_in(text: str, known: Mapping[str, str]) -> set[str]:
    """Return the known names that stand in a text as whole words. `known` is by `plain_key`."""
    words, found, start = re.findall(r"[^\W_]+", text[:300]), set(), 0
    while start < len(words):
        ends = range(min(len(words), start + _LONGEST_NAME), start, -1)
        for end in ends:
            written = "".join(words[start:end])
            name = known.get(plain_key(written))
            # The element As is not the word "as".
            if name and (len(written) > 2 or written == re.sub(r"[\W_]", "", name)):
                found.add(name)
                start = end - 1
                break
        start += 1
    return found


def labs_named_in(text: str, config: Comparison, others: Iterable[str]) -> set[str]:
    """Return the participants, and the `others`, that a title or a file's name mentions."""
    known = lab_names(config, list(others))
    return names_in(text, {plain_key(key): lab for key, lab in known.items()})


def stem_of(source: str) -> str:
    """Return the path of a file within submissions/, without its suffix."""
    return source.removeprefix("submissions/").rpartition(".")[0]


def plain_key(name: str) -> str:
    """Return a name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name_key(name))


def _cell_reader(record: FileRecord) -> CellReader:
    """Return a reader that takes the decimal sign from the results, or else from all cells."""
    sheets = [own.sheet for own in record.sheets]
    fields = [field for table in record.tables for field in table.fields]
    reader = CellReader(fields, sheets[0].delimiter, record.reading)
    if reader.shows_decimal:
        return reader
    cells: list[Cell | None] = [c for s in sheets for row in s.rows.values() for c in row.values()]
    everything = Field(_CONTRIBUTION, Header(""), record.place, cells)
    return CellReader([everything], sheets[0].delimiter, record.reading)


class BudgetContext:
    """Reads the cells of one file's budgets."""

    def __init__(
        self, record: FileRecord, config: Comparison, rules: FileRules, layout: Layout
    ) -> None:
        self.record, self.config, self.rules, self.layout = record, config, rules, layout
        self.components = {name_key(name) for name in rules.all.budget}
        self._finder = HeaderFinder(layout)
        self.column_of = cache(self._column_of)
        self.keys = ("lab", *config.axes, *LABELS, *filter(None, [config.entries]))
        stated = config.measurand.unit
        self._units = {stated} if isinstance(stated, str) else set(stated.values())
        self.fits = cache(self._fits)
        self.keys_in = cache(self._keys_in)

    @cached_property
    def _reader(self) -> CellReader:
        return _cell_reader(self.record)

    def read(self, cell: Cell | None) -> Written | Fault | None:
        """Return the cell's number, or why it is none. An empty cell or ∞ gives None."""
        return self._reader.number(cell, _CONTRIBUTION)

    def number(self, cell: Cell | None) -> Written | None:
        number = self.read(cell)
        return number if isinstance(number, Written) else None

    def is_unclear(self, cell: Cell | None) -> bool:
        """Tell whether a cell holds something in place of a number, other than `negligible`."""
        return isinstance(self.read(cell), Fault) and not _NEGLIGIBLE.match(as_text(cell or ""))

    def caption(self, title: str) -> Keys:
        """Return the point of a title such as `Pressure / kPa: 50`."""
        name, _, rest = title.replace(" =", ":").partition(":")
        axis = self.column_of(name) if rest.strip() else ""
        key = self.key(axis, rest.strip(), split_unit(name).unit) if axis in self.keys else ""
        return (
            {axis: key}
            if key
            and axis != "lab"
            and (isinstance(key, tuple) or not self.config.points.get(axis))
            else {}
        )

    def tells_apart(self, text: str) -> bool:
        """Tell whether a text may say which results a table is for, as `Run 2` or `LAB-A` do."""
        has_name = any(names_in(text, known) for known in self._names.values())
        return has_name or bool(re.search(r"\d", text))

    def is_listed(self, name: str) -> bool:
        """Tell whether form.budget names this component."""
        return not self.components.isdisjoint(map(name_key, (name, split_unit(name).name)))

    def key(self, name: str, cell: Cell, unit: str = "") -> Key:
        """Return a cell as a value of the column `name`. `unit` is that of its header."""
        to, number = self.config.points.get(name), self.number(cell)
        if to and number and units.same_dimension(own := number.unit or unit or to, to):
            value = units.convert(number.value, own, to)
            return value, value
        text = as_text(cell)
        return self.keys_in(f"{text} {unit or to}").get(name, text) if to else text

    def label(self, text: str) -> Keys:
        """Return the laboratory, artefact, sensor or named point that a whole header stands for."""
        plain = plain_key(split_unit(text).name)
        return {name: known[plain] for name, known in self._names.items() if plain in known}

    def _column_of(self, header: str) -> str:
        """Return the column of a submission that a header stands for. `p / kPa` is the pressure."""
        name, unit, *_ = split_unit(header)
        alike = [
            axis
            for axis, own in self.config.points.items()
            if own and unit and units.same_dimension(own, unit)
            if name.casefold() in (axis[0].casefold(), "λ", "point", "nominal", "nominal value")
        ]
        return self._finder.name_of(header) or (alike[0] if len(alike) == 1 else "")

    def _fits(self, unit: str) -> bool:
        """Tell whether a contribution can be in this unit, as an absolute or a relative one."""
        return any(units.same_dimension(unit, own) for own in (*self._units, "1"))

    def _keys_in(self, text: str) -> Keys:
        """Return the point that a text names, such as `Budget at 50 kPa` or `u(Pb)`."""
        keys: Keys = {}
        for point in _POINT.finditer(text[:300]):
            unit = point["unit"].rstrip(".")
            for axis, to in self.config.points.items():
                if to and axis not in keys and units.same_dimension(unit, to):
                    high = self._on_axis(point["high"], unit, to)
                    low = self._on_axis(
                        point["low"] or point["high"], point["low_unit"] or unit, to
                    )
                    keys |= {axis: (low, high)} if low <= high else {}
                    break
        for axis in (axis for axis, unit in self.config.points.items() if not unit):
            if len(named := names_in(text, self._names[axis])) == 1:
                keys[axis] = named.pop()
        return keys

    def _on_axis(self, figure: str, unit: str, to: str) -> float:
        number = self.number(figure) or parse_number(figure).get("point")
        is_clear = number and units.same_dimension(unit, to)
        return units.convert(number.value, unit, to) if number and is_clear else float("nan")

    @cached_property
    def _names(self) -> dict[str, dict[str, str]]:
        """Return the known laboratories, artefacts, sensors and named points, each by
        `plain_key`.
        """
        config, stated = self.config, self.config.measurand.unit
        names = {"lab": set(config.participants), "artefact": set(config.standard.artefacts)}
        names["sensor"] = set()
        for axis in (axis for axis, unit in config.points.items() if not unit):
            names[axis] = {
                *config.nominal.get(axis, ()),
                *([] if isinstance(stated, str) else stated),
            }
        for field in (field for table in self.record.tables for field in table.fields):
            if field.column.name in names:
                names[field.column.name].update(as_text(cell) for cell in set(field.cells) if cell)
        return {key: {plain_key(name): name for name in sorted(own)} for key, own in names.items()}
