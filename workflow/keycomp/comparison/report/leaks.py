"""The last guard of a coded report: it looks for names in what is about to be written."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.report.concealing import is_telling
from keycomp.comparison.report.spelling import name_pattern, plain_letters, spelling_key
from keycomp.core.problems import InputError, Place, Problem
from keycomp.report.notation import unit_text

_PACKAGE = Path(__file__).parents[2]
_CONTEXT = 30  # characters on either side of a name
_FIX = (
    "Find these words in text/ or in the settings. Take the name out, or write it as plain text, "
    "so that its code can take its place."
)


class NameCheck:
    """Knows the short and full names, aliases, economies and authors of a comparison."""

    def __init__(self, config: Comparison, codes: Mapping[str, str]) -> None:
        names = [*codes, *config.authors]
        for entry in config.participants.values():
            names += [entry.name, entry.economy, *entry.aliases]
        # The codes are tried first, since a name may be a word of one.
        terms = [*codes.values(), *sorted(filter(is_telling, names), key=len, reverse=True)]
        self._pattern = re.compile("|".join(map(name_pattern, filter(is_telling, terms))) or "(?!)")
        self._codes = set(map(spelling_key, codes.values()))
        unit = config.measurand.unit
        units = [*([unit] if isinstance(unit, str) else unit.values()), *config.points.values()]
        typed = filter(None, [*config.axes, *units, *map(unit_text, units)])
        self._verbatim = plain_letters(" ".join(typed))

    def refuse(self, output: str, texts: Iterable[str]) -> None:
        """Raise an error if one of the texts of that output holds a name."""
        for text in map(plain_letters, dict.fromkeys(texts)):
            for match in self._pattern.finditer(text):
                if spelling_key(match[0]) not in self._codes and not self._is_chance(match[0]):
                    around = text[max(match.start() - _CONTEXT, 0) : match.end() + _CONTEXT]
                    found = (
                        f"The report is coded, but this file would hold the name '{match[0]}', "
                        f"in '{' '.join(around.split())}'. It was not written."
                    )
                    raise InputError(Problem(Place(output), found, _FIX))

    def _is_chance(self, name: str) -> bool:
        """Tell whether a name such as FORCE or Pilot is also a unit, an axis or our own word."""
        word = re.compile(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", re.IGNORECASE)
        return bool(word.search(self._verbatim) or word.search(_own_wording()))


@cache
def _own_wording() -> str:
    """Return the text of the templates and of the declarations of tables and methods."""
    files = [*_PACKAGE.glob("**/report/templates/*.html"), *_PACKAGE.glob("**/*.toml")]
    # The citations name institutes, and a coded report omits those that took part.
    return " ".join(file.read_text("utf-8") for file in files if file.name != "references.toml")
