"""The evaluation repeated under other settings, from the first stage that they bear on."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd

from keycomp.comparison.analysis.columns import with_verdicts
from keycomp.comparison.analysis.deviations import compute_deviations
from keycomp.comparison.analysis.evaluation import inputs_of
from keycomp.comparison.analysis.findings import unilateral_table
from keycomp.comparison.analysis.link import Linker
from keycomp.comparison.analysis.outcome import Outcome, differences_table
from keycomp.comparison.analysis.point import points_of
from keycomp.comparison.analysis.reference import applies, reference_at
from keycomp.comparison.analysis.stability import assess_stability
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import InputError
from keycomp.core.processed import Tables
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import DRAWS

_FEWER_DRAWS = 4000  # These are enough for the two digits that are printed of another method.

Settings = Mapping[str, Any]
"""Settings by keys such as `link.method`."""


class Variant(NamedTuple):
    """One evaluation of the comparison."""

    values: pd.DataFrame
    """The reference value or the link at each point."""
    results: pd.DataFrame
    """The degrees of equivalence with their verdicts, and with findings if these were asked for."""


class Variants:
    """Evaluates one study under changed settings, and remembers what it has evaluated."""

    def __init__(self, config: Comparison, tables: Tables) -> None:
        self.config, self._tables = config, tables
        self.official = Variant(
            tables["link" if config.link else "reference"], tables["unilateral"]
        )
        self._known: dict[tuple, Variant | None] = {}

    def under(self, settings: Settings, findings: bool = True) -> Variant | None:
        """Return None if the study cannot be evaluated so at any point."""
        key = (*settings.items(), findings)
        if key not in self._known:
            self._known[key] = None
            with suppress(InputError, NotEvaluable):
                self._known[key] = self._evaluate(settings, findings)
        return self._known[key]

    def _evaluate(self, settings: Settings, findings: bool) -> Variant | None:
        config = with_settings(self.config, settings)
        tables = self._on_common_scale(config, settings)
        draws = _FEWER_DRAWS if "reference.method" in settings else DRAWS
        if not (outcomes := _outcomes(config, tables, findings, draws)):
            return None
        values = pd.DataFrame(outcome.summary for outcome in outcomes)
        if findings:
            return Variant(values, unilateral_table(config, tables, outcomes))
        return Variant(values, with_verdicts(differences_table(outcomes), config.verdicts))

    def _on_common_scale(self, config: Comparison, settings: Settings) -> Tables:
        sections = {key.partition(".")[0] for key in settings.keys() - {"uncertainty.coverage"}}
        if "standard" in sections or "uncertainty.within_lab_correlation" in settings:
            tables = inputs_of(self._tables, "analyse_youden")
            tables |= assess_stability(config, tables)
        elif "uncertainty" in sections:
            tables = inputs_of(self._tables, "analyse_youden", "assess_stability")
        else:
            return self._tables
        return {**tables, **compute_deviations(config, tables)}


def with_settings(config: Comparison, settings: Settings) -> Comparison:
    for key, to in settings.items():
        section, name = key.split(".")
        changed = getattr(config, section).model_copy(update={name: to})
        config = config.model_copy(update={section: changed})
    return config


def _outcomes(config: Comparison, tables: Tables, findings: bool, draws: int) -> list[Outcome]:
    points = list(points_of(tables))
    if config.link:
        return Linker(config, tables).outcomes(points, leave_one_out=findings)
    outcomes = []
    for point in (point for point in points if applies(config, point)):
        with suppress(NotEvaluable):
            outcomes.append(reference_at(config, tables, point, findings, draws=draws))
    return outcomes
