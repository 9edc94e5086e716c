"""The claimed calibration and measurement capabilities."""

from dataclasses import replace

from keycomp.comparison.report.views.findings import Findings, finding_words
from keycomp.comparison.report.views.table import LAB, MOST_ROWS, Table
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import rounded_up, rounding_guide


class Capabilities(Findings):
    name = "cmc"

    @property
    def unchecked(self) -> str:
        """Name those whose claims have no degree of equivalence to be held against."""
        keys = ["lab", "point_no"]
        claims = self.source["claims"][keys].merge(self.rows[keys], "left", indicator=True)
        return self.who_and_where(claims.query("_merge == 'left_only'"))

    @property
    def table(self) -> Table:
        rows, stub = self.rows, [*self.points, LAB]
        if len(self.units()) == 1:
            rows, stub = rows.sort_values("lab", key=self.in_order, kind="stable"), stub[::-1]
        sizes = rows[["U_supported", "U_cmc", "U_lab"]].to_numpy()
        least = [_least(*row) for row in sizes]
        rows = rows.assign(
            U_supported=least,
            guide=[rounding_guide(d, U, [1]) for d, U in rows[["d", "U"]].to_numpy()],
            # Rounded by this, a claim stays on its side of the smallest one.
            finest=[
                min(rounding_guide(U_least, claim, [1]), submitted)
                for U_least, (_, claim, submitted) in zip(least, sizes, strict=True)
            ],
            words=list(map(finding_words, rows["finding"], rows["explanation"])),
        )
        cells = [
            self.amount("U_lab", sym("U_lab"), "finest"),
            self.amount("U_cmc", sym("U_CMC"), "finest"),
            self.amount("d", sym("d"), "guide"),
            self.amount("U", sym("U(d)"), "guide"),
            self.amount("U_supported", sym("U_min"), "finest"),
            Column("words", "Finding"),
        ]
        table = Table("cmc", rows, stub, cells)
        return replace(table, printed=len(rows) <= 2 * MOST_ROWS, sheet="cmc")


def _least(least: float, claim: float, submitted: float) -> float:
    """Round the smallest claim up, so that it holds as printed, but not past a claim that holds."""
    is_plain = least <= claim < rounded_up(least) or least <= submitted * (1 + 1e-9)
    return least if is_plain else rounded_up(least)
