"""The record of a reference method. This module imports no numerics, so `--help` is instant."""

import math
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

DRAWS = 50_000
FEWEST_DRAWS = 100
MOST_DRAWS = 1_000_000
# The least p with which each test of the decision tree passes.
CONSISTENT = 0.10
SYMMETRIC = 0.01
NORMAL = 0.05

_DECLARED = tomllib.loads(Path(__file__).with_name("methods.toml").read_text(encoding="utf-8"))
_PASSAGES: dict[str, str] = _DECLARED.pop("passages")


class Passage(NamedTuple):
    """A paragraph with its symbols between dollar signs, or the LaTeX of the named `equation`."""

    text: str
    equation: str = ""


@dataclass(frozen=True)
class ReferenceMethod:
    """A table of methods.toml."""

    name: str
    words: str
    solver: str
    """The `module.name` of a Solution in this package, or of a function for a closed form."""
    of_value: str
    of_differences: str = "{weighted-differences}"
    of_differences_with_tau: str = ""
    """The text that takes the place of `of_differences` under the convention `with_tau`."""
    citations: tuple[str, ...] = ()
    """Keys of the report's list of references."""
    article: str = "the"
    fewest: int = 1
    """The number of included results that it needs."""
    correlations: bool = False
    """Whether its weights allow for correlations. Its uncertainties always do."""
    closed_form: bool = True
    """Whether it is a weighted sum that solves many points at once."""
    linear: bool = True
    """Whether u(d) allows for a result's own weight in the reference value."""
    propagates: bool = True
    """Whether u_ref is propagated from the stated uncertainties, and not taken from a scatter."""
    takes_dof: bool = False
    """Whether the degrees of freedom are in its U already."""
    interval: bool = False
    """Whether U holds 95 % of a distribution, and is no multiple of u(d)."""
    has_tau: bool = False
    """Whether it can estimate a dark uncertainty τ."""
    compared_up_to: float = math.inf
    """The most results in a study for which it is cheap enough for the comparison of methods."""

    @property
    def phrase(self) -> str:
        """Return the words that stand before "of the results" in a sentence."""
        return f"{self.article} {self.words}"

    def load(self) -> Callable:
        module, name = self.solver.split(".")
        return getattr(import_module(f"{__package__}.{module}"), name)

    def account(
        self, seed: int, bootstrap: bool = False, with_tau: bool = False, independent: bool = False
    ) -> tuple[Passage, ...]:
        """Return the report's account of the reference value and the degrees of equivalence."""
        parts = [self.of_value.strip()]
        if bootstrap:
            parts.append("{bootstrap-of-value}" if independent else "{bootstrap}")
        if independent and self.of_differences:
            parts.append("{independent-with-tau}" if with_tau and self.has_tau else "{independent}")
        elif not bootstrap:
            parts.append((with_tau and self.of_differences_with_tau) or self.of_differences)
        text = "\n".join(parts)
        text = re.sub(r"(?m)^\{([\w-]+)\}$", lambda name: _PASSAGES[name[1]].strip(), text)
        lines = re.findall(r"(?m)^(?:\((\w+)\) )?(.+)$", text.replace("{seed}", str(seed)))
        return tuple(Passage(line.replace("~", "\N{NO-BREAK SPACE}"), key) for key, line in lines)


_RECORDS = {
    name: ReferenceMethod(name, **fields | {"citations": tuple(fields.get("citations", ()))})
    for name, fields in _DECLARED.items()
}
METHODS = tuple(_RECORDS)
METHODS_WITH_TAU = tuple(name for name in METHODS if _RECORDS[name].has_tau)
if TYPE_CHECKING:
    Method = str
else:
    Method = Literal[METHODS]


def method_named(name: str) -> ReferenceMethod:
    if name not in METHODS:
        raise ValueError(f"There is no method '{name}'. Use one of: {', '.join(METHODS)}.")
    return _RECORDS[name]


def tree_path(p_consistent: float, p_symmetric: float, p_normal: float) -> list[str]:
    """Return what those tests of the decision tree found that lie on the path to its choice."""
    shape = "normal" if p_normal >= NORMAL else "not normal"
    if p_consistent >= CONSISTENT:
        return ["consistent", shape]
    if p_symmetric >= SYMMETRIC:
        return ["not consistent", "symmetric", shape]
    return ["not consistent", "not symmetric"]


def check_options(
    method: str, bootstrap: bool, draws: int, seed: int, with_tau: bool = False
) -> None:
    """Raise ValueError for options that no data could satisfy."""
    if method_named(method).name != "dersimonian-laird" and bootstrap:
        raise ValueError("The bootstrap belongs to the method dersimonian-laird.")
    if with_tau and method not in METHODS_WITH_TAU:
        names = ", ".join(METHODS_WITH_TAU)
        raise ValueError(f"The method {method} has no tau to include. These have one: {names}.")
    if not FEWEST_DRAWS <= draws <= MOST_DRAWS:
        raise ValueError(f"Ask for {FEWEST_DRAWS} to {MOST_DRAWS} draws.")
    if seed < 0:
        raise ValueError("The seed cannot be negative.")


def check_limits(pass_limit: float, warning_limit: float) -> None:
    """Raise ValueError unless these limits on |En| are in order."""
    if not 0 < pass_limit <= warning_limit:
        raise ValueError("The limit of a pass must be above 0, and that of a warning no lower.")
