"""A YAML file as people type it, read as text: the laboratory NO is not false, nor is 007 seven."""

import json
import re
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn
from unicodedata import normalize

import yaml

from keycomp.core.problems import InputError, Place, Problem, Problems

MAX_BYTES = 250_000
MAX_DEPTH = 20
MAX_VALUES = 30_000  # with every alias written out; long text counts once in 100 characters

Key = tuple[str | int, ...]

QUOTE_IT = "Put text in double quotes if it holds any of : , # [ ] { } or starts with a sign."
_NULL = {"", "~", "null", "Null", "NULL"}
_HASH = re.compile(r" #([^ \n]| \d)")
_PROSE = {"id", "title", "notice", "description", "reason", "name", "authors", "references"}
_SMART_QUOTED = re.compile(r"(?:[“”„][^“”\n]*[“”]|[‘’‚][^‘\n]*?[‘’])(?= *([\n\0,:\]}]| #))")


class YamlFile:
    """Nested dicts and lists of text and None in `data`, and the line of each key."""

    def __init__(self, path: Path, problems: Problems) -> None:
        self._name = path.name
        self._problems = problems
        self._lines: dict[Key, int] = {}
        self._values = 0
        self.text = self._read(path)
        self.root = self._compose(self.text)
        self.data = None if self.root is None else self._plain(self.root, ())

    def __contains__(self, key: Key) -> bool:
        return key in self._lines

    def place(self, key: Key) -> Place:
        """Return a place such as "line 12, schedule[2].start", where entries count from 1."""
        name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
        while key and key not in self:
            key = key[:-1]
        line = f"line {self._lines[key]}" if key else ""
        return Place(self._name, cell=", ".join(filter(None, [line, shorten(name[1:], 100)])))

    def _refuse(self, line: int | None, found: str, fix: str) -> NoReturn:
        place = Place(self._name, cell=f"line {line}" if line else "")
        raise InputError(Problem(place, found, fix))

    def _read(self, path: Path) -> str:
        if not path.is_file():
            self._refuse(None, "The file is missing.", "Add it; `keycomp new` writes an example.")
        if path.stat().st_size > MAX_BYTES:
            found = f"The file is larger than {MAX_BYTES // 1000} kB."
            self._refuse(None, found, "Keep only settings in it, and data in spreadsheets.")
        content = path.read_bytes()
        try:
            text = content.decode(json.detect_encoding(content))
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            self._refuse(line, "A character is not in UTF-8.", "Save the file as UTF-8.")
        text = re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")
        text = re.sub(r"(?m)^```\w*$", "", normalize("NFC", text))  # as copied from a manual
        # YAML takes neither a tab nor a no-break space for a space.
        text = re.sub(r"(?m)^[ \t\xa0]+", lambda indent: " " * len(indent[0].expandtabs(2)), text)
        return re.sub(r"\t|(?<=[:,-])\xa0", " ", text)

    def _compose(self, text: str) -> yaml.Node | None:
        try:
            return _nodes(text)
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            self._refuse(line, "There is a control character.", "Save the file as plain text.")
        except yaml.MarkedYAMLError as error:
            self._refuse(*_syntax_problem(error, text))

    def _plain(self, node: yaml.Node, key: Key, depth: int = 0) -> Any:
        self._values += 1 + (len(node.value) // 100 if isinstance(node, yaml.ScalarNode) else 0)
        if depth > MAX_DEPTH or self._values > MAX_VALUES:
            found = f"With its aliases (*name) written out, the file has over {MAX_VALUES} values."
            self._refuse(_line(node), found, "Remove aliases that hold themselves or many others.")
        if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
            self._refuse(_line(node), "A value starts with '!'.", QUOTE_IT)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            return self._sequence(node, key, depth + 1)
        assert isinstance(node, yaml.ScalarNode)
        if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]", node.value):
            found = "A backslash in double quotes stands for a control character."
            self._refuse(_line(node), found, "Use single quotes, or / in a path.")
        self._warn_if_cut(node, key)
        return None if node.style is None and node.value in _NULL else node.value

    def _warn_if_cut(self, node: yaml.ScalarNode, key: Key) -> None:
        """Warn where YAML cuts a text short: `Gauge #2` is the text Gauge and a comment."""
        rest = _HASH.match(self.text, node.end_mark.index)
        is_prose = not _PROSE.isdisjoint(key[-2:]) or " " in node.value
        is_numbered = rest and rest[1].isdigit() and node.value[-1:].isalpha()
        if rest and node.style is None and (is_prose or is_numbered):
            found = f"The text ends at '{shorten(node.value)}', since # starts a comment."
            fix = "Put all of it in double quotes, or two spaces before a comment."
            self._problems.warn(self.place(key), found, fix, cause="cut at #")

    def _sequence(self, node: yaml.SequenceNode, key: Key, depth: int) -> list[Any]:
        self._lines.update({(*key, i): _line(item) for i, item in enumerate(node.value)})
        split = [_split_number(a, b) for a, b in pairwise(node.value)]
        if any(split) and not all(split):
            found = "Some commas in this list look like decimal commas."
            fix = "Write decimals with a point, and a space after each comma: [0.5, 1.5]."
            self._problems.error(self.place(key), found, fix)
        return [self._plain(item, (*key, i), depth) for i, item in enumerate(node.value)]

    def _mapping(self, node: yaml.MappingNode, key: Key, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        last = None
        for name_node, value in node.value:
            if not isinstance(name_node, yaml.ScalarNode):
                self._refuse(_line(name_node), "There are brackets in place of a key.", QUOTE_IT)
            self._plain(name_node, key, depth)
            name = name_node.value.strip()
            if last and value.value == "" and _split_number(last[1], name_node):
                own[last[0]] += f",{name}"  # YAML splits {u: 0,5} at the comma.
            elif name == "<<" and isinstance(value, yaml.MappingNode):
                merged |= self._plain(value, key, depth)
            elif name in own:
                found = f"'{shorten(name)}' is given again on line {_line(name_node)}."
                self._problems.error(self.place((*key, name)), found, "Keep one, or merge them.")
            else:
                self._lines[*key, name] = _line(name_node)
                own[name] = self._plain(value, (*key, name), depth)
                last = name, value
        return merged | own


def shorten(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[:length] + "…"


class _Loader(yaml.BaseLoader):
    """Also takes `unit: %` and a word processor's quotes, and stops at deep nesting."""

    depth = 0

    def check_plain(self) -> bool:
        return self.peek() in "%@`" or super().check_plain()

    def scan_plain(self) -> yaml.ScalarToken:
        quoted = _SMART_QUOTED.match(self.buffer, self.pointer)
        if not quoted or (quoted[1] in ",]}" and not self.flow_level):
            return super().scan_plain()
        start = self.get_mark()
        self.forward(len(quoted[0]))
        return yaml.ScalarToken(quoted[0][1:-1], False, start, self.get_mark(), '"')

    def compose_node(self, parent: Any, index: Any) -> yaml.Node | None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            problem = f"more than {MAX_DEPTH} levels of nesting"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=self.peek_event().start_mark)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


@lru_cache(maxsize=16)
def _nodes(text: str) -> yaml.Node | None:
    """Parse YAML once, since several stages read the same settings."""
    return yaml.compose(text, _Loader)


def _line(node: yaml.Node) -> int:
    return node.start_mark.line + 1


def _split_number(before: yaml.Node, after: yaml.Node) -> bool:
    """Tell whether only a comma stands between two runs of digits."""
    return (
        after.start_mark.index == before.end_mark.index + 1
        and all(isinstance(n, yaml.ScalarNode) and n.style is None for n in (before, after))
        and bool(re.fullmatch(r"[-+−]?\d+,\d+([eE][-+]?\d+)?", f"{before.value},{after.value}"))
    )


def _syntax_problem(error: yaml.MarkedYAMLError, text: str) -> tuple[int, str, str]:
    """Return the line, the finding and the fix for an error of the YAML parser."""
    said = f"{error.context} {error.problem}"
    mark = error.problem_mark
    if "escape" in said:
        found, fix = "has a backslash in double quotes", "Use single quotes, or / in a path."
    elif "quoted scalar" in said or "while parsing a flow" in said:
        mark = error.context_mark
        found, fix = "opens a quote or bracket that is not closed", f"Close it. {QUOTE_IT}"
    elif "simple key" in said:
        mark = error.context_mark
        found, fix = "is not of the form `key: value`", "Put a colon and a space after the key."
    elif "single document" in said:
        found, fix = "starts a second document", "Remove it."
    elif "nesting" in said:
        found, fix = f"has {error.problem}", "Remove the extra brackets or indentation."
    else:
        found = "cannot be read"
        fix = (
            "Check here and on the line above that keys of one level are indented alike, "
            f"each with a colon and a space after it. {QUOTE_IT}"
        )
    line = mark.line if mark else 0
    content = "".join(text.split("\n")[line : line + 1]).strip()
    return line + 1, f"'{shorten(content)}' {found}.", fix
