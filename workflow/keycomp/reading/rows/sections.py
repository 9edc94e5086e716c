"""What the pilot can say where a title gives the rows below it another unit."""

from bisect import bisect_right

from keycomp.core.problems import Remedy
from keycomp.reading.remedies import settle
from keycomp.reading.rows.values import Values
from keycomp.reading.units import same_dimension


def title_remedy(values: Values, row: int, unit: str, names: list[str]) -> Remedy:
    """Return the choices for the title in `row`. `names` are the columns that it may be about."""
    sheet, notes = values.sheet, values.table.notes
    ask = "If the numbers are in that unit, ask the laboratory for a corrected file."
    if not row:  # the sheet's name
        return settle(ask)
    title = [sheet.area([row])]
    if not values.rows[0] < row < values.rows[-1]:
        return settle(f"{ask} If they are not:", ignore=title)
    start = bisect_right(values.rows, row)
    following = notes[bisect_right(notes, values.rows[start]) :][:1]
    stop = bisect_right(values.rows, following[0]) if following else len(values)
    stated = {name: values.units[name][start] for name in names}
    units = {name: unit for name, own in stated.items() if not own or same_dimension(own, unit)}
    part = {sheet.area([values.rows[start], values.rows[stop - 1]]): {"units": units}}
    advice = "If the rows below it are in that unit, say so in place of the title."
    return settle(advice, parts=part, ignore=title).or_else(settle("If not:", ignore=title))
