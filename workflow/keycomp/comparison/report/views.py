"""Processed tables cut and arranged for print. Numbers are only selected, never computed."""

import math

import pandas as pd

from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import VARIANTS
from keycomp.report.notation import quantity, unit_text
from keycomp.report.numbers import rounded_up
from keycomp.report.wording import capfirst, date

_KEYS = ("artefact", "sensor", "run", "direction", "cycle")


class Views:
    """Frames for the tables of the templates."""

    def __init__(self, source: ComparisonSource) -> None:
        self._source = source
        self._rank = {lab: index for index, lab in enumerate(source.labs)}

    def participants(self) -> pd.DataFrame:
        details = self._source.config.participants
        labs = self._source["labs"].query("evaluated")["lab"]
        rows = [
            {"lab": lab, **(details[lab].model_dump() if lab in details else {})} for lab in labs
        ]
        table = pd.DataFrame(rows).drop(columns=["aliases", "code"], errors="ignore").fillna("")
        return table.loc[:, (table != "").any()]

    def gaps(self) -> pd.DataFrame:
        """The points at which an evaluated laboratory has no result."""
        results = self._source["results"][["lab", "point_no"]]
        grid = (
            results[["lab"]].drop_duplicates().merge(self._source.points[["point_no"]], how="cross")
        )
        return grid.merge(results, how="left", indicator=True).query("_merge == 'left_only'")

    def readings(self, table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
        """The rows, and the columns that tell those of one laboratory and point apart."""
        # A run goes by its first day, which a drift correction needs; else by its name, if any.
        began = table.groupby(["lab", "artefact", "run"])["date"].transform("min")
        several = table.groupby("lab")["run"].transform("nunique") > 1
        names = table["run"].where(several, "")
        table = table.assign(run=began.map(date).where(began != "", names))
        keys = [key for key in _KEYS if key in table and table[key].nunique() > 1]
        repeats = table.groupby(["lab", "point_no", *keys]).cumcount() + 1
        if repeats.max() > 1:
            table, keys = table.assign(repeat=repeats), [*keys, "repeat"]
        return table, keys

    def set_aside(self) -> tuple[pd.DataFrame, list[str]]:
        """Withdrawn and replaced rows, the latter beside the reading that took their place."""
        aside = self._source["set_aside"]
        keys = ["lab", "point_no", *_KEYS]
        now = self._source["measurements"].drop_duplicates(keys, keep=False)[[*keys, "value", "u"]]
        table = aside.merge(
            now.assign(status="superseded"), "left", [*keys, "status"], suffixes=("", "_now")
        )
        varying = [key for key in _KEYS if aside.groupby("lab")[key].nunique().max() > 1]
        same = (table["value"] == table["value_now"]) & (table["u"] == table["u_now"])
        return table.assign(same=same), varying

    def bilateral(self) -> pd.DataFrame:
        """The one other laboratory against the pilot, sensor by sensor and then all together."""
        sensors = self._source["sensor_deviations"].query("used")
        names = sensors["sensor"]
        if sensors["artefact"].nunique() > 1:
            names = sensors["artefact"] + " " + names
        together = self._source["deviations"].merge(sensors[["lab"]].drop_duplicates())
        return pd.concat([sensors.assign(channel=names), together.assign(channel="together")])

    def baselines(self) -> pd.DataFrame:
        table = self._source["baselines"]
        return table[table["used"].astype(bool)]

    def triangle(self, point_no: int) -> pd.DataFrame:
        """Pairwise results with d above the diagonal and U below it."""
        pairs = self._source["pairwise"].query("point_no == @point_no")
        above = pairs["lab"].map(self._rank) < pairs["other"].map(self._rank)
        return pairs.assign(
            entry=pairs["d"].where(above, pairs["U"]),
            apart=above & (pairs["En"].abs() > self._source.config.verdicts.pass_limit),
        )

    def not_passing(self) -> pd.DataFrame:
        """With u_min rounded up, so that the printed figure does pass."""
        table = self._source["equivalence"].query("verdict != 'pass'")
        table = table.sort_values("lab", key=lambda labs: labs.map(self._rank), kind="stable")
        return table.assign(u_min=table["u_min"].map(rounded_up))

    def variants(self, name: str) -> pd.DataFrame:
        table = self._source[name]
        return table.assign(choice=[capfirst(VARIANTS[variant]) for variant in table["variant"]])

    def audit_summary(self) -> pd.DataFrame:
        audit = self._source["audit"]
        groups = audit.assign(differs=audit["status"] == "differs").groupby("table", sort=False)
        counts = {"numbers": ("status", "size"), "differing": ("differs", "sum")}
        stated = {name: (name, "first") for name in ("independent", "allowance", "relative")}
        summary = groups.agg(**counts, **stated).reset_index()
        return summary.assign(
            allowance=list(map(self._allowance, summary["allowance"], summary["relative"]))
        )

    def _allowance(self, stated: float, relative: float) -> str:
        parts = [quantity(100 * relative, "%")] if relative else []
        if math.isnan(stated):
            parts.insert(0, "worked out")
        elif stated:
            parts.insert(0, quantity(stated, self._source.config.measurand.unit))
        return " + ".join(parts) or "none"

    def as_published(self, audit: pd.DataFrame) -> pd.DataFrame:
        """Rows of the audit in the publication's own units, ours with one more digit."""
        audit = audit.assign(
            first=pd.factorize(audit["table"])[0], second=audit["lab"].map(self._rank)
        )
        audit = audit.sort_values(["first", "second"], kind="stable")
        labs = [
            " − ".join(filter(None, pair))
            for pair in zip(audit["lab"], audit["other"], strict=True)
        ]
        return audit.assign(
            what=[
                f"{name.partition('.')[2]}{f' of {lab}' if lab else ''}"
                for name, lab in zip(audit["quantity"], labs, strict=True)
            ],
            coarse=10 * audit["step"],
            unit=audit["unit"].map(unit_text),
        )
