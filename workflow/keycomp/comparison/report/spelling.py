"""Finds a name in a text, however a word processor or markup has typeset it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

# Chinese and Japanese leave no space round a name, so only alphabets mark the end of a word.
_LETTER = "[A-Za-zÀ-ÖØ-öø-ɏͰ-ԯ]"
_SEPARATOR = r"[\s_-]"
# From this many letters on, a name is still found if it is hyphenated, dotted or run together.
_DISTINCTIVE = 4
_APOSTROPHES = "’‘ʼ`´′"
# Greek and Cyrillic letters that print like Latin ones. Both cases are listed, so that the case of
# a name in those alphabets still does not count.
_LOOK_ALIKE = dict(zip("АВЕКМНОРСТХІΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEKMHOPCTXIABEZHIKMNOPTYX", strict=True))
_LOOK_ALIKE |= {letter.lower(): latin.lower() for letter, latin in _LOOK_ALIKE.items()}


def plain_letters(text: str) -> str:
    """Return the text without accents and invisible characters, and with one kind of dash."""
    return text if text.isascii() else "".join(map(_plain, text))


def spelling_key(name: str) -> str:
    """Return what all the spellings that `name_pattern` finds have in common."""
    return re.sub(rf"{_SEPARATOR}|\.", "", plain_letters(name)).casefold()


def name_pattern(name: str) -> str:
    """Return a pattern for a name in plain letters. Case counts only in one as short as `IN`."""
    name = plain_letters(name)
    words = re.split(f"{_SEPARATOR}+", name)
    if sum(map(str.isalpha, name)) >= _DISTINCTIVE:
        # NMIZorvia is NMI-Zorvia, but "labs" is not LAB-S.
        between = f"{_SEPARATOR}*" if min(map(len, words)) > 1 else f"{_SEPARATOR}+"
        pattern = between.join(r"(?:-\s?|\.)?".join(map(re.escape, word)) for word in words)
    else:
        pattern = f"{_SEPARATOR}+".join(map(re.escape, words))
    return _as_whole_word(name, f"(?i:{pattern})" if len(name) > 2 else pattern)


def word_pattern(word: str) -> str:
    """Return a pattern for a word in plain letters, with its capitals as they are."""
    word = plain_letters(word)
    return _as_whole_word(word, re.escape(word))


def find_spellings(
    pattern: re.Pattern[str], text: str, unseen: Sequence[range] = ()
) -> Iterator[slice]:
    """Yield each part of the text whose plain letters match. The `unseen` parts do not count."""
    if text.isascii() and not unseen:
        yield from (slice(*match.span()) for match in pattern.finditer(text))
        return
    skipped = {position for part in unseen for position in part}
    letters = ["" if n in skipped else _plain(character) for n, character in enumerate(text)]
    origins = [n for n, plain in enumerate(letters) for _ in plain]
    for match in pattern.finditer("".join(letters)):
        end = origins[match.end() - 1] + 1
        while end < len(text) and unicodedata.combining(text[end]):
            end += 1
        yield slice(origins[match.start()], end)


@cache
def _plain(character: str) -> str:
    category = unicodedata.category(character)
    if character in _APOSTROPHES:
        return "'"
    if category == "Pd" or character == "−":
        return "-"
    if category in ("Cf", "Mn"):  # soft hyphens, joiners and accents
        return ""
    # Signs such as ™ and ² stay, because as letters or digits they would lengthen the name.
    if not character.isalpha() and category not in ("Nd", "Zs"):
        return character
    parts = unicodedata.normalize("NFKD", character.replace("ß", "ss"))
    return "".join(_LOOK_ALIKE.get(p, p) for p in parts if not unicodedata.combining(p))


def _as_whole_word(name: str, pattern: str) -> str:
    if re.match(_LETTER, name):
        pattern = f"(?<!{_LETTER}){pattern}"
    if re.match(_LETTER, name[-1]):
        return f"{pattern}(?!{_LETTER})"
    return rf"{pattern}(?!\d)" if name[-1].isdigit() else pattern
