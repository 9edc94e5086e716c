"""Finds what identifies a laboratory in free text."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePosixPath

from keycomp.comparison.config.comparison import Comparison
from keycomp.report.wording import MONTHS

OMITTED = "[…]"

_MONTH = "(?:{})".format("|".join(f"{month[:3]}(?:{month[3:]})?" for month in MONTHS))
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DATES = re.compile(
    "|".join(
        [
            r"(?<!\d)\d{4}[-/.]\d\d?[-/.]\d\d?(?:T[\d:]+)?(?!\d)",
            r"(?<!\d)(?:\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)(?!\d)",
            rf"\b{_DAY}\s{_MONTH}\b(?:\.?,?\s\d{{4}})?",
            rf"\b{_MONTH}\.?\s(?:{_DAY},?\s)?\d{{4}}",
        ]
    )
)
_SEPARATOR = r"[\s_-]+"
# Chinese and Japanese leave no space round a name, so only alphabets mark the end of a word.
_LETTER = "[A-Za-zÀ-ÖØ-öø-ɏͰ-ԯ]"

# What the names and descriptions of many laboratories have.
_COMMON_WORDS = """
    the and for national federal state central general institute institution laboratory
    laboratories lab centre center bureau office agency department division service authority
    university research science sciences technology metrology measurement measurements measures
    weights standard standards calibration physical primary secondary reference own
"""


class Concealer:
    """Knows the names, aliases, details, authors and files of a comparison."""

    def __init__(self, config: Comparison, codes: Mapping[str, str], files: Iterable[str]) -> None:
        # A name such as 1 or A identifies nobody, and swapping it would garble "1 kPa".
        terms = {
            term: swap
            for term, swap in _terms(config, codes, files)
            if re.search(r"[^\W\d]", term) and (len(term) > 1 or not term.isascii())
        }
        self._swaps = {_folded(term): swap for term, swap in terms.items()}
        longest_first = sorted(terms, key=len, reverse=True)
        # A single word tells only with its capital: a laboratory in Reading, but not a reading.
        words = (_bounded(word, re.escape(word)) for word in _telling_words(config))
        self._pattern = re.compile("|".join([*map(_whole_word, longest_first), *words]) or "(?!)")

    def swap(self, text: str) -> str:
        """With codes for names, and without what has no code."""
        return self._pattern.sub(self._swap, text)

    def conceal(self, text: str) -> str:
        """Without dates too, which the protocol's schedule would turn into names."""
        return _DATES.sub(OMITTED, self.swap(text))

    def redact(self, text: str) -> str:
        """For text that is known outside the report, where a code would give away its key."""
        return self._pattern.sub(lambda m: m[0] if m[0] == self._swap(m) else OMITTED, text)

    def _swap(self, match: re.Match[str]) -> str:
        return self._swaps.get(_folded(match[0]), OMITTED)


def _terms(
    config: Comparison, codes: Mapping[str, str], files: Iterable[str]
) -> Iterator[tuple[str, str]]:
    """What identifies a laboratory, and what stands for it. Later entries prevail."""
    for file in [*files, *(revision.original for revision in config.revisions)]:
        yield file, OMITTED
        yield PurePosixPath(file).name, OMITTED
    for entries in (config.schedule, config.withdrawn, config.revisions):
        yield from ((entry.lab, OMITTED) for entry in entries)
    yield from ((entry.economy, OMITTED) for entry in config.participants.values())
    yield from ((author, OMITTED) for author in config.authors)
    # Who is traceable to whom is public.
    yield from ((name, f"source {n}") for n, name in enumerate(config.uncertainty.shared, start=1))
    # A code stays as it is, even if a laboratory's name is a word of it.
    yield from ((code, code) for code in codes.values())
    for lab, participant in config.participants.items():
        for name in (participant.name, *participant.aliases, lab):
            yield name, codes.get(lab, OMITTED)
    yield from codes.items()


def _folded(text: str) -> str:
    return re.sub(_SEPARATOR, " ", text).casefold()


def _telling_words(config: Comparison) -> list[str]:
    """Names of places, makes and models in the details of some participants, but not of all."""
    details = [
        {
            word
            for text in (entry.name, entry.standard, entry.traceability)
            for word in re.findall(r"\w[\w-]+\w", text)
            if word != word.lower() and word.casefold() not in _COMMON_WORDS.split()
        }
        for entry in config.participants.values()
    ]
    shared = set.intersection(*details) if len(details) > 1 else set()
    subject = " ".join([config.measurand.name, *config.axes]).casefold().split()
    words = (word for word in set().union(*details) - shared if word.casefold() not in subject)
    return sorted(words, key=lambda word: (-len(word), word))


def _whole_word(term: str) -> str:
    """Capitals count only in a name as short as `IN`."""
    text = _SEPARATOR.join(map(re.escape, re.split(_SEPARATOR, term)))
    return _bounded(term, f"(?i:{text})" if len(term) > 2 else text)


def _bounded(term: str, pattern: str) -> str:
    before = f"(?<!{_LETTER})" if re.match(_LETTER, term) else ""
    after = f"(?!{_LETTER})" if re.match(_LETTER, term[-1]) else r"(?!\d)" * term[-1].isdigit()
    return before + pattern + after
