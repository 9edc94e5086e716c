"""A digital calibration certificate (PTB's DCC) as sheets.

Each quantity that has an uncertainty gives one sheet, with the quantities of its list beside it.
Which sheet is the comparison's result is decided later, when the settings are known.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from keycomp.reading import limits
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.dcc_quantities import (
    ASK_AGAIN,
    Cells,
    CertifiedQuantity,
    name_of,
    parse_certificate,
    quantity_of,
    side_by_side,
)
from keycomp.reading.sheets.grid import Sheet, UnreadableError, check_limit, tidy

AS_FOUND, AS_LEFT = "as found", "as left"

_STATES = {
    "beforeAdjustment": AS_FOUND,
    "beforeRepair": AS_FOUND,
    "afterAdjustment": AS_LEFT,
    "afterRepair": AS_LEFT,
}


@dataclass(frozen=True, eq=False)
class CertifiedResult:
    """One quantity among a certificate's results, with all that the certificate says about it."""

    quantity: CertifiedQuantity
    beside: list[CertifiedQuantity]
    titles: tuple[str, ...]
    """The names of the lists and of the result that hold it, the innermost first."""
    item: str
    state: str
    """`as found` or `as left` where the item was adjusted or repaired, and otherwise empty."""

    @property
    def name(self) -> str:
        return next(filter(None, (self.quantity.name, *self.titles, *self.quantity.kinds)), "")


@dataclass
class CertificateSheet(Sheet):
    """The sheet of one result. `others` has every quantity of the certificate's results."""

    result: CertifiedResult = field(kw_only=True)
    others: list[CertifiedResult] = field(kw_only=True)
    common: Cells = field(kw_only=True)
    """The laboratory, the date and, in a certificate of several items, the artefact."""

    def lay_out(self, columns: Cells) -> None:
        """Fill the sheet with the common columns and with these."""
        columns, line = self.common | columns, self.result.quantity.line
        rows = [tuple(columns), *side_by_side(list(columns.values()), line)]
        self.rows = {
            number: {n: cell for n, cell in enumerate(cells, 1) if cell != ""}
            for number, cells in enumerate(rows, 1)
        }
        self.lines = dict.fromkeys(self.rows, line)


def read_certificate(content: bytes, book: Book) -> None:
    root = parse_certificate(content, book)
    lab = name_of(root.find("administrativeData/calibrationLaboratory/contact"))
    date = tidy(root.findtext("administrativeData/coreData/beginPerformanceDate", ""))[:10]
    results = list(_results(root))
    stated = [result for result in results if result.quantity.has_uncertainty]
    if not stated:
        raise UnreadableError("The certificate has no result with an uncertainty.", ASK_AGAIN)
    check_limit(len(book.sheets) + len(stated), limits.SHEETS, "sheets")
    has_items = len({result.item for result in stated} - {""}) > 1
    for result, tab in zip(stated, _tabs(stated, has_items), strict=True):
        given = {"lab": lab, "date": date, "artefact": result.item if has_items else ""}
        sheet = CertificateSheet(
            book.file,
            book.name_of(tab),
            member=book.member,
            result=result,
            others=results,
            common={name: [text] for name, text in given.items() if text},
        )
        beside = (each for each in result.beside if not each.has_uncertainty)
        columns = {header_of(each): each.cells()["value"] for each in beside}
        sheet.lay_out(columns | result.quantity.cells())
        book.count_cells(sum(map(len, sheet.rows.values())))
        book.sheets.append(sheet)


def header_of(quantity: CertifiedQuantity) -> str:
    """Return the header of a quantity that stands beside a result."""
    unnamed = "nominal value" if quantity.is_nominal else next(iter(quantity.kinds), "quantity")
    return quantity.name or unnamed


def _results(root: Element) -> Iterator[CertifiedResult]:
    found = root.iterfind("administrativeData/items//*[@id]")
    items = {item.attrib["id"]: name_of(item) for item in found if item.tag in ("item", "subItem")}
    for measurement in root.iterfind("measurementResults/measurementResult"):
        state, title = "", name_of(measurement)
        item = _item(measurement, items, "")
        for condition in measurement.iterfind("influenceConditions/influenceCondition"):
            if not (own := _STATES.get(tidy(condition.findtext("status", "")))):
                continue
            # A condition either holds the results of that state, or describes those that follow.
            held = _within(condition, items, (title,), item, own, [])
            tables = [each for each in held if each.quantity.has_uncertainty]
            yield from tables
            state = (AS_LEFT if own == AS_FOUND else AS_FOUND) if tables else state or own
        for result in measurement.iterfind("results/result"):
            yield from _within(result, items, (title,), item, state, [])


def _within(
    parent: Element,
    items: dict[str, str],
    titles: tuple[str, ...],
    item: str,
    state: str,
    outer: list[CertifiedQuantity],
) -> Iterator[CertifiedResult]:
    """Yield the quantities of a result or list, and those of the lists within it."""
    titles, item = (name_of(parent), *titles), _item(parent, items, item)
    elements = parent.findall("quantity") + parent.findall("data/quantity")
    check_limit(len(elements), limits.SHEETS, "quantities in a list")
    item_of = {quantity_of(element): _item(element, items, item) for element in elements}
    for_all, turns = _in_turns(list(item_of))
    own_names = {header_of(quantity) for quantity in item_of}
    outer = [each for each in outer if header_of(each) not in own_names]
    for group in (for_all, *turns):
        near = [*outer, *for_all, *(() if group is for_all else group)]
        near += [each.nominal for each in near if each.nominal]
        for quantity in group:
            beside = [each for each in near if each is not quantity and each.members]
            named = tuple(filter(None, titles))
            yield CertifiedResult(quantity, beside, named, item_of[quantity], state)
    single = [q for q in for_all if q.members and len(q.cells()["value"]) == 1]
    conditions = [*outer, *(quantity for quantity in single if not quantity.has_uncertainty)]
    for inner in parent.findall("list") + parent.findall("data/list"):
        yield from _within(inner, items, titles, item, state, conditions)


def _in_turns(
    quantities: list[CertifiedQuantity],
) -> tuple[list[CertifiedQuantity], list[list[CertifiedQuantity]]]:
    """Split a list that gives its points in turn: nominal value, result, nominal value, result.

    Return the quantities that hold for all turns, and the quantities of each turn.
    """
    counts = Counter((each.name, each.kinds) for each in quantities)
    repeated = [each for each in quantities if counts[each.name, each.kinds] > 1]
    if not any(each.members and not each.has_uncertainty for each in repeated):
        return quantities, []
    for_all: list[CertifiedQuantity] = []
    turns: list[list[CertifiedQuantity]] = []
    for each in quantities:
        if (each.name, each.kinds) == (repeated[0].name, repeated[0].kinds):
            turns.append([])
        is_in_turn = each.has_uncertainty or counts[each.name, each.kinds] > 1
        (turns[-1] if is_in_turn and turns else for_all).append(each)
    results = [sum(each.has_uncertainty for each in turn) for turn in turns]
    if any(each.has_uncertainty for each in for_all) or (min(results) == 0 and max(results) > 1):
        found = "The order of this list does not show which result belongs to which point."
        raise UnreadableError(found, ASK_AGAIN, f"line {repeated[0].line}")
    return for_all, turns


def _item(element: Element, items: dict[str, str], inherited: str) -> str:
    named = (items[key] or key for key in element.get("refId", "").split() if key in items)
    return next(named, inherited)


def _tabs(results: list[CertifiedResult], has_items: bool) -> Iterator[str]:
    """Name each sheet after its quantity, or after its result where only that tells them apart."""
    titles: dict[str, set[tuple[str, ...]]] = {}
    for result in results:
        titles.setdefault(result.name, set()).add(result.titles[:1])
    taken = Counter[str]()
    for result in results:
        is_shared = len(titles[result.name]) > 1 and result.titles and not result.state
        name = result.titles[0] if is_shared else result.name
        if marks := ", ".join(filter(None, [result.item if has_items else "", result.state])):
            name = f"{name} ({marks})"
        taken[name] += 1
        yield name if taken[name] == 1 else f"{name} #{taken[name]}"
