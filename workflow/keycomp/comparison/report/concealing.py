"""Finds what identifies a laboratory in free text."""

import html
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import PurePosixPath

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.report.spelling import (
    find_spellings,
    name_pattern,
    plain_letters,
    spelling_key,
    word_pattern,
)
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
_PATH = r"""[^\s<>"]*[^\s<>".,;:!?)\]]"""
_HOST = r"(?<![\w.-])(?:[\w-]+\.)+[a-z]{2,}\b"
_ADDRESS = re.compile(
    "|".join(
        [
            rf"\b(?i:https?://|s?ftp://|mailto:|www\.){_PATH}",
            r"(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+",
            rf"{_HOST}/{_PATH}",
            r"(?<![\w.-])(?:[a-z][a-z\d-]+\.){2,}(?:[a-z]{2}|gov|org|com|edu|net|int)\b(?!\.\w)",
            # Any other word with a dot counts only if it holds a name, and is no file's name.
            rf"(?P<dotted>{_HOST})",
        ]
    )
)
_FILE = re.compile(r"\.(?:[ct]sv|txt|xls[xm]?|ods|xml|zip|pdf|docx?|png|jpe?g|svg|ya?ml)$")
_DOI = re.compile(r"(?:https?://)?(?:dx\.)?doi\.org/")
# The tag <i> is not among these: it holds our own symbols, which may spell a name by chance.
_INLINE_TAG = re.compile(r"</?(?:a|b|br|em|strong|code|s|span|sub|sup)\b[^>]*>")
_RUNNING_TEXT = re.compile(rf"(?:^|(?<=>))(?:[^<]|{_INLINE_TAG.pattern})+")

# These stand in the names and descriptions of many laboratories.
_COMMON_WORDS = """
    the and for national federal state central general institute institution laboratory
    laboratories lab centre center bureau office agency department division service authority
    university research science sciences technology metrology measurement measurements measures
    weights standard standards calibration physical primary secondary reference own yes none not
"""


class Concealer:
    """Knows the names, aliases, details, authors and files of a comparison."""

    def __init__(
        self,
        config: Comparison,
        codes: Mapping[str, str],
        files: Iterable[str],
        details: Iterable[tuple[str, str]] = (),
    ) -> None:
        """Take the code of each laboratory, and the details that came in its submission."""
        terms = [*_other_terms(config, files), *_names(config, codes)]
        self._exact = {term: swap for term, swap in terms if is_telling(term)}
        self._swaps = {spelling_key(term): swap for term, swap in self._exact.items()}
        for lab, code in codes.items():
            # If two laboratories differ only in their typography, either code could be wrong.
            if self._swaps.get(spelling_key(lab), code) != code:
                self._swaps[spelling_key(lab)] = OMITTED
        longest_first = sorted(self._exact, key=len, reverse=True)
        # A single word tells only with its capital: a laboratory in Reading, but not a reading.
        words = map(word_pattern, _telling_words(config, details))
        self._pattern = re.compile("|".join([*map(name_pattern, longest_first), *words]) or "(?!)")
        any_code = "|".join(re.escape(plain_letters(code)) for code in codes.values())
        self._coded_address = re.compile(
            rf"(?<![\w.:/@-])[\w.:/@-]*(?<!\w)(?:{any_code})\.[a-z]{{2,}}(?:{_PATH})?"
        )

    def swap(self, text: str) -> str:
        """Return the text with codes for names, and without addresses and what has no code."""
        return self._replace(_ADDRESS.sub(self._address, text), self._stand_in)

    def conceal(self, text: str) -> str:
        """Also take out the dates, which the protocol's schedule would turn into names."""
        text = self.swap(text)
        return _spliced(text, find_spellings(_DATES, text), lambda _: OMITTED)

    def redact(self, text: str) -> str:
        """Omit the names from a published text, in which a code would give away its key."""
        text = _ADDRESS.sub(self._published_address, text)
        return self._replace(text, lambda name: name if name == self._stand_in(name) else OMITTED)

    def names_in(self, text: str) -> list[str]:
        """Return the parts of a text that `swap` would replace, apart from addresses."""
        found = (text[part] for part in find_spellings(self._pattern, text))
        return [name for name in found if name != self._stand_in(name)]

    def across_markup(self, page: str) -> str:
        """Conceal the names and addresses in HTML that a tag splits, as in `NMI-<b>Zorvia</b>`."""
        return _RUNNING_TEXT.sub(lambda match: self._across_tags(match[0]), page)

    def _across_tags(self, text: str) -> str:
        text = _replace_split(self._pattern, text, self._stand_in)
        return _replace_split(self._coded_address, text, lambda _: OMITTED)

    def _replace(self, text: str, replacement: Callable[[str], str]) -> str:
        return _spliced(text, find_spellings(self._pattern, text), replacement)

    def _stand_in(self, name: str) -> str:
        return self._exact.get(name) or self._swaps.get(spelling_key(name), OMITTED)

    def _address(self, match: re.Match[str]) -> str:
        """Omit an address whole, since the rest of it would tell which name a code stands for."""
        is_harmless = _FILE.search(match[0]) or not self._holds_name(match[0])
        return match[0] if match["dotted"] and is_harmless else OMITTED

    def _published_address(self, match: re.Match[str]) -> str:
        is_neutral = _DOI.match(match[0]) and not self._holds_name(match[0])
        return match[0] if is_neutral else self._address(match)

    def _holds_name(self, address: str) -> bool:
        letters = spelling_key(address)
        return bool(self.names_in(address)) or any(len(k) > 3 and k in letters for k in self._swaps)


def is_telling(name: str) -> bool:
    """Tell whether a name can be looked for in text. To replace a name 1 would garble `1 kPa`."""
    plain = plain_letters(name)
    return any(map(str.isalpha, plain)) and (len(plain) > 1 or not name.isascii())


def _spliced(text: str, parts: Iterable[slice], replacement: Callable[[str], str]) -> str:
    pieces, done = [], 0
    for part in parts:
        pieces += [text[done : part.start], replacement(text[part])]
        done = part.stop
    return "".join([*pieces, text[done:]])


def _replace_split(pattern: re.Pattern[str], text: str, replacement: Callable[[str], str]) -> str:
    """Replace each match in running HTML that has a tag within it, and keep the tags."""

    def replaced(part: str) -> str:
        words, tags = _INLINE_TAG.sub("", part), "".join(_INLINE_TAG.findall(part))
        # A match without a tag has been concealed already, so this is a code.
        return html.escape(replacement(words)) + tags if tags else part

    tags = [range(*tag.span()) for tag in _INLINE_TAG.finditer(text)]
    return _spliced(text, find_spellings(pattern, text, tags), replaced) if tags else text


def _other_terms(config: Comparison, files: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield what identifies a laboratory without being its name, and what stands for it."""
    for file in [*files, *(revision.original for revision in config.revisions)]:
        yield file, OMITTED
        yield PurePosixPath(file).name, OMITTED
    for entries in (config.schedule, config.withdrawn, config.revisions):
        yield from ((entry.lab, OMITTED) for entry in entries)
    yield from ((entry.economy, OMITTED) for entry in config.participants.values())
    yield from ((author, OMITTED) for author in config.authors)
    # Who is traceable to whom is public.
    yield from ((name, f"source {n}") for n, name in enumerate(config.uncertainty.shared, start=1))


def _names(config: Comparison, codes: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield each name of a laboratory with its code. A later entry prevails over an earlier."""
    # A code stays as it is, even if a laboratory's name is a word of it.
    yield from ((code, code) for code in codes.values())
    for lab, participant in config.participants.items():
        for name in (participant.name, *participant.aliases, lab):
            yield name, codes.get(lab, OMITTED)
    yield from codes.items()


def _telling_words(config: Comparison, details: Iterable[tuple[str, str]]) -> list[str]:
    """Return the names of places, people and makes in the details of some participants only."""
    texts = {
        lab: [entry.name, entry.standard, entry.traceability, *entry.details.values()]
        for lab, entry in config.participants.items()
    }
    for lab, text in details:
        texts.setdefault(lab, []).append(text)
    found = [
        {word for word in re.findall(r"\w[\w-]+\w", " ".join(own)) if word != word.lower()}
        for own in texts.values()
    ]
    shared = set.intersection(*found) if len(found) > 1 else set()
    subject = [config.measurand.name, *config.axes, *filter(None, config.points.values())]
    ordinary = " ".join([*subject, _COMMON_WORDS]).casefold().split()
    words = (word for word in set().union(*found) - shared if word.casefold() not in ordinary)
    return sorted(words, key=lambda word: (-len(word), word))
