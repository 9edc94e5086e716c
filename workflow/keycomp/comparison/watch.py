"""What `diff` and the list of changes follow in a comparison."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.relative import difference_unit
from keycomp.comparison.report.source import open_source
from keycomp.comparison.report.vocabulary import FINDING_WORDS, TYPES, VARIANTS
from keycomp.comparison.units import compares
from keycomp.comparison.withdrawals import is_withheld, withheld_entries
from keycomp.core.names import name_key
from keycomp.core.watch import Settings, Watch, Watched

_NAMED_ELSEWHERE = {"finding": FINDING_WORDS, "type": TYPES, "method": VARIANTS, "chosen": VARIANTS}


class ComparisonWatch(Watch):
    words_file = Path(__file__).with_suffix(".toml")
    submitted = ("measurements", "set_aside")

    @cached_property
    def config(self) -> Comparison:
        return ProcessedComparison(self.study).config

    @cached_property
    def tables(self) -> tuple[Watched, ...]:  # type: ignore[override]
        link, of_value = self.config.link, ("value", "u", "method", "chosen", "consistent")
        own = "regional." if link and link.regional else ""
        return (
            Watched("verdict", "equivalence", ("finding", "because", "verdict", "conclusive")),
            Watched("verdict", "cmc", ("finding",), prefix="cmc."),
            Watched("reference", "reference", of_value, "u", prefix=own),
            Watched("reference", "link", ("offset", "u", "method", "consistent"), "u"),
            Watched("equivalence", "equivalence", ("d", "U", "k", "En", "included"), "U"),
            Watched("equivalence", "regional", ("d", "U"), "U", prefix="regional."),
        )

    def worded(self, key: str, text: str) -> str:
        words = _NAMED_ELSEWHERE.get(key.rpartition(".")[2], {})
        return words.get(text) or super().worded(key, text)

    def completed(self, table: str, rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
        if table == "equivalence" and "finding" not in rows:
            return rows.assign(finding=_as_then_reported(rows), k=2.0)
        if table == "reference":
            is_ratio = [_is_ratio(point, settings) for point in rows.to_dict("records")]
            sizes = rows["value"].abs().where(is_ratio, 1.0)
            return rows.assign(u_of_value=rows["u"] * sizes) if any(is_ratio) else rows
        return rows

    def units(self, point: Mapping[str, Any], settings: Settings) -> Mapping[str, str]:
        value = point.get("unit") or settings["measurand"]["unit"]
        difference = point.get("difference_unit") or value
        submitted = value if _is_ratio(point, settings) else difference
        return {"value": value, "difference": difference, "submitted": submitted}

    def shown_units(self, units: Mapping[str, str]) -> Mapping[str, str]:
        is_ratio = "ratio" in compares(self.config) and units["difference"] == "1"
        return {**units, "difference": self._fractions} if is_ratio else units

    @cached_property
    def _fractions(self) -> str:
        source = open_source(self.study)
        return difference_unit(source, min(source.compared_as("ratio"), default=1))[1]

    def withheld(self, rows: pd.DataFrame) -> pd.Series:
        if not withheld_entries(self.config):
            return super().withheld(rows)
        # A name that is gone may be an earlier one of the laboratory that withdrew.
        known = ProcessedComparison(self.study)["labs"]["lab"]
        return is_withheld(self.config, rows) | ~rows["lab"].isin(known)


def _is_ratio(point: Mapping[str, Any], settings: Settings) -> bool:
    """Tell whether ratios are compared at a point, which gives the value of each axis."""
    compare = settings["measurand"].get("compare")
    if not isinstance(compare, dict):
        return compare == "ratio"
    names = {name_key(str(point.get(axis))) for axis in settings["points"]}
    return any(way == "ratio" and name_key(name) in names for name, way in compare.items())


def _as_then_reported(rows: pd.DataFrame) -> pd.Series:
    """Return the findings of a release that had none. It called each conclusive pass supported."""
    findings = rows["verdict"].map({"fail": "not-supported", "warning": "doubtful"})
    passes = rows["conclusive"].map({True: "supported", False: "inconclusive"})
    return findings.fillna(passes.where(rows["tested"], "untested"))
