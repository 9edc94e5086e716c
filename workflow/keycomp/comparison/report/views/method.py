"""Which rules the evaluation had occasion to use."""

from functools import cached_property

import pandas as pd
from markupsafe import Markup

from keycomp.comparison.report.views.base import View, varying
from keycomp.report.notation import sym
from keycomp.stats.methods import Passage, method_named


class Method(View):
    @property
    def from_relative(self) -> bool:
        return bool(self.source["measurements"]["from_relative"].any())

    @property
    def with_repeatability(self) -> bool:
        return bool(self.source["measurements"]["u_repeat"].notna().any())

    @property
    def without_repeatability(self) -> bool:
        return bool(self.source["measurements"]["u_repeat"].isna().any())

    @cached_property
    def rules(self) -> set[str]:
        """How the pilot's value was found for some laboratory."""
        baselines = self.source["baselines"]
        return set(baselines.loc[baselines["used"].astype(bool), "rule"])

    @property
    def bracketed(self) -> bool:
        return bool(self.rules & {"bracket", "before", "after"})

    @property
    def matched_by_temperature(self) -> bool:
        rooms = self._runs.loc[self._runs["lab"] == self.config.pilot, "room"]
        several = rooms.max() - rooms.min() > self.config.standard.temperature_tolerance
        return bool(several and self.rules - {"named", "linear"})

    @property
    def alike(self) -> list[str]:
        """What a laboratory's run has in common with the pilot's that it is compared with."""
        return varying(self._runs, "artefact") + varying(self.source["runs"], "sensor")

    @property
    def sensors_averaged(self) -> bool:
        return bool(self._runs.groupby("artefact")["sensor"].nunique().max() > 1)

    @property
    def artefacts_shared(self) -> bool:
        """Whether a laboratory other than the pilot measured several artefacts."""
        others = self._runs[self._runs["lab"] != self.config.pilot]
        return bool(others.groupby("lab")["artefact"].nunique().max() > 1)

    @property
    def account(self) -> list[Passage]:
        """The paragraphs and equations of the reference method."""
        reference = self.config.reference
        passages = method_named(reference.method).account(self.config.seed, reference.bootstrap)
        return [p if p.equation else Passage(_with_symbols(p.text)) for p in passages]

    @property
    def has_tau(self) -> bool:
        return bool(self.source["reference"]["tau"].notna().any())

    @cached_property
    def _runs(self) -> pd.DataFrame:
        return self.source["runs"].query("used")


def _with_symbols(text: str) -> Markup:
    return Markup().join(sym(part) if n % 2 else part for n, part in enumerate(text.split("$")))
