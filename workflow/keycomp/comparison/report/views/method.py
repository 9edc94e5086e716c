"""The rules that the evaluation really used, for the report's section on the method."""

import math
from functools import cached_property

import pandas as pd
from markupsafe import Markup

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import varying
from keycomp.comparison.units import axis_of_names, is_level
from keycomp.report.notation import quantity, sym
from keycomp.report.wording import listing
from keycomp.stats.methods import METHODS, Passage, ReferenceMethod, method_named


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
        """Return the rules by which the pilot's value was found for any laboratory."""
        baselines = self.source["baselines"]
        return set(baselines.loc[baselines["used"].astype(bool), "rule"])

    @property
    def bracketed(self) -> bool:
        return bool(self.rules & {"bracket", "before", "after"})

    @property
    def one_sided(self) -> bool:
        return bool(self.rules & {"before", "after"})

    @property
    def has_directions(self) -> bool:
        return bool(varying(self.source["measurements"], "direction"))

    @property
    def angles(self) -> list[int]:
        """Return the points at which angles are compared."""
        return self.source.points.query("compare == 'angle'")["point_no"].tolist()

    def only_at(self, point_numbers: list[int]) -> str:
        """Return words such as ` for phase` for these points, or "" if they are all points."""
        points = self.source.points
        if len(point_numbers) == len(points):
            return ""
        names = points.loc[points["point_no"].isin(point_numbers), axis_of_names(self.config)]
        return f" for {listing(names.unique())}"

    @property
    def levels(self) -> bool:
        return any(map(is_level, self.units("value")))

    @property
    def matched_by_temperature(self) -> bool:
        rooms = self._runs.loc[self._runs["brackets"], "room"]
        several = rooms.max() - rooms.min() > self.config.standard.temperature_tolerance
        return bool(several and self.rules - {"named", "linear"})

    @property
    def alike(self) -> list[str]:
        """Return the labels that a laboratory's run shares with the pilot's runs that it is held
        to.
        """
        return varying(self._runs, "artefact") + varying(self.source["runs"], "sensor")

    @property
    def pilot_is_hub(self) -> bool:
        return self.config.pilot not in self.labs or bool(self.source["design"]["hub"].any())

    @property
    def sample_effects(self) -> list[str]:
        """Return the effects that every result carries, the pilot's too."""
        return self._effects.query("each_sample")["effect"].unique().tolist()

    @property
    def only_sample_effects(self) -> bool:
        return bool(self.sample_effects) and bool(self._effects["each_sample"].all())

    @property
    def shares_steps(self) -> bool:
        """Tell whether the laboratories of one trip share an error for a step of the standard."""
        changes = self._effects.query("effect == 'travel'")["difference"]
        return self.config.standard.travel_rule == "shared" and bool((changes > 0).any())

    @property
    def _effects(self) -> pd.DataFrame:
        return self.source["stability"].query("effect != 'total' and not negligible and u > 0")

    @property
    def sensors_averaged(self) -> bool:
        return bool(self._runs.groupby("artefact")["sensor"].nunique().max() > 1)

    @property
    def artefacts_shared(self) -> bool:
        """Tell whether a laboratory is compared on several artefacts."""
        others = self._runs.query("not brackets")
        return bool(others.groupby("lab")["artefact"].nunique().max() > 1)

    @cached_property
    def methods(self) -> list[ReferenceMethod]:
        """Return the reference method, and after it those that a decision tree chose."""
        names = [self.config.reference.method]
        if names == ["decision-tree"]:
            names += [name for name in METHODS if name in set(self.source["reference"]["chosen"])]
        return [method_named(name) for name in names if name != "assigned"]

    def account(self, method: ReferenceMethod) -> list[Passage]:
        """Return a method's paragraphs and equations. A later method's labels carry its name."""
        prefix = f"{method.name}-" if method in self.methods[2:] else ""
        passages = self._passages(method)
        if self.abridged(method):
            passages = (Passage(passages[0].text.removesuffix(":") + "."),)
        return [
            Passage(text, prefix + equation) if equation else Passage(_with_symbols(text))
            for text, equation in passages
        ]

    def abridged(self, method: ReferenceMethod) -> bool:
        """Tell whether a method differs from an earlier one in its first paragraph alone."""
        rest, before = self._passages(method)[1:], self.methods[: self.methods.index(method)]
        return any(self._passages(other)[1:] == rest for other in before)

    @property
    def assigned_by_artefact(self) -> bool:
        return bool(varying(self.source["assigned"], "artefact"))

    @property
    def student(self) -> bool:
        """Tell whether Student's factor can differ from 2 for any result."""
        dof = self.source["results"]["dof"]
        return self.config.uncertainty.coverage == "student" and bool((dof < math.inf).any())

    @property
    def intervals(self) -> bool:
        """Tell whether U(d) holds 95 % of a distribution, and is no multiple of u(d)."""
        return self.config.reference.bootstrap or any(m.interval for m in self.methods)

    @property
    def propagated(self) -> bool:
        return not self.intervals and self.methods[-1].linear

    @property
    def weights_ignore_correlations(self) -> bool:
        return bool(self.config.uncertainty.shared) and not self.methods[-1].correlations

    @property
    def shared(self) -> list[tuple[str, list[str], str]]:
        """Return the name of each shared source, its laboratories, and its u unless that is
        relative.
        """
        sources, unit = self.config.uncertainty.shared.items(), self.units("value")[0]
        unit = unit if self.ratios else self.units()[0]
        return [(name, s.labs, quantity(s.u, unit) if s.u else "") for name, s in sources]

    @property
    def has_tau(self) -> bool:
        return bool(self.source["reference"]["tau"].notna().any())

    def _passages(self, method: ReferenceMethod) -> tuple[Passage, ...]:
        stated = self.config.reference
        return method.account(
            self.config.seed, stated.bootstrap, stated.with_tau, stated.independent
        )

    @cached_property
    def _runs(self) -> pd.DataFrame:
        return self.source["runs"].query("used")


def _with_symbols(text: str) -> Markup:
    return Markup().join(sym(part) if n % 2 else part for n, part in enumerate(text.split("$")))
