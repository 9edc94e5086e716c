"""The evaluation of a spreadsheet, with the place in it of anything that is wrong."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from keycomp.comparison.inputs.submissions.checks.size import check_size
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.core.settings import Reading
from keycomp.reading import limits
from keycomp.single_table.api import Evaluation, evaluate
from keycomp.single_table.ncb import is_ncb, read_ncb
from keycomp.single_table.results import read_results
from keycomp.single_table.submitted import Submitted
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import method_named

_OPTIONS = {
    "decimal": "Pass --decimal point or --decimal comma, or store the cell as a number.",
    "encoding": "Save it as CSV UTF-8, or name its code page with --encoding.",
    "k": (
        "Give its coverage factor in a column k, in the header as (k=2), or with --k. "
        "Head a standard uncertainty with a small u."
    ),
}


@dataclass(frozen=True)
class Evaluated:
    """An evaluation with what it was made from. `units` has one for each point, or ""."""

    result: Evaluation
    units: list[str]
    warnings: list[Problem]
    limits: tuple[float, float]
    bootstrap: bool
    with_tau: bool = False
    independent: bool = False

    def is_interval(self, reference: Any) -> bool:
        """Return whether U holds 95 % of a distribution, for a row of the reference values."""
        method = method_named(getattr(reference, "chosen", reference.method))
        return (self.bootstrap or method.interval) and not self.independent


def evaluate_file(
    path: Path,
    reading: Reading,
    exclude: Iterable[str],
    correlation: Mapping[tuple[str, str], float],
    **options: Any,
) -> Evaluated:
    """Read and evaluate a file, with the `options` of `evaluate`. Raises InputError."""
    table, warnings = _read(path, reading)
    labs = {name_key(lab): lab for lab in table["lab"].unique()}

    def known(name: str) -> str:
        if name_key(name) not in labs:
            raise NotEvaluable(f"There is no laboratory '{name}'.", suggestion(name, labs.values()))
        return labs[name_key(name)]

    units = table.drop_duplicates("point")["unit"].tolist()
    try:
        table["included"] &= ~table["lab"].isin(map(known, exclude))
        pairs: dict[Any, float] = {(known(a), known(b)): r for (a, b), r in correlation.items()}
        result = evaluate(Submitted.from_results(table), correlation=pairs, **options)
    except NotEvaluable as error:
        problem = Problem(Place(str(path)), error.found, error.fix)
        raise InputError(*warnings, problem) from None
    conventions = {name: options[name] for name in ("with_tau", "independent") if name in options}
    return Evaluated(
        result, units, warnings, options["limits"], options["bootstrap"], **conventions
    )


def _read(path: Path, reading: Reading) -> tuple[pd.DataFrame, list[Problem]]:
    problems = Problems()
    with problems.collecting():
        table = read_ncb(path, problems) if is_ncb(path) else read_results(path, problems, reading)
        check_size(table, ["point"], limits.SINGLE_TABLE)
    reworded = [_with_options(problem) for problem in problems]
    if problems.errors:
        raise InputError(*reworded)
    return table, reworded


def _with_options(problem: Problem) -> Problem:
    """Return the problem with an option of the command as its fix, if one would mend it."""
    keys = problem.remedy.keys if problem.remedy else {}
    for key in (key for key in _OPTIONS if key in keys or key in keys.get("set", ())):
        return replace(problem, fix=_OPTIONS[key])
    return problem
