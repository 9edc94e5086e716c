"""Rewrites a settings file of format 1 as format 2, with the same meaning and its comments."""

import codecs
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from keycomp.core.files import atomic
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.core.settings import FORMAT, StudySettings
from keycomp.reading.settings import load_settings
from keycomp.reading.yamlfile import Key, YamlFile

Edit = tuple[int, int, str]
"""The start and end of the text to replace, and what takes its place."""


def upgrade_settings(path: Path, model: type[StudySettings]) -> list[str] | None:
    """Upgrade the file, and return the settings that were written out.

    If the file has the present format already, return None.
    """
    before = load_settings(path, model)
    if before.format == FORMAT:
        return None
    file = YamlFile(path, Problems())
    implied = dict(model.implied(file.data or {}))
    written = [f"{_name(key)}: {_flow(value)}" for key, value in implied.items()]
    text = file.text.removesuffix("\n") + "\n"
    # Edit from the end, so that the marks stay true. Of two edits at one place, the inner is last.
    for start, end, new in sorted(_edits(text, file.root, implied), key=lambda edit: -edit[0]):
        text = text[:start] + new + text[end:]
    with atomic(path) as draft:
        draft.write_bytes(_encoded_like(text, path.read_bytes()))
        if not _means(draft, before.model_copy(update={"format": FORMAT})):
            found = "The file's layout is too unusual to be edited safely, so it is left as it is."
            fix = f"Set format: {FORMAT} yourself, and add {'; '.join(written)}."
            raise InputError(Problem(Place(path.name), found, fix))
    return written


def _means(path: Path, settings: StudySettings) -> bool:
    try:
        return load_settings(path, type(settings)) == settings
    except InputError:
        return False


def _edits(text: str, root: Any, implied: dict[Key, Any]) -> Iterator[Edit]:
    if version := _child(root, "format"):
        yield version.start_mark.index, version.end_mark.index, str(FORMAT)
    additions: dict[yaml.Node, dict[Any, Any]] = {}
    for key, value in implied.items():
        node, rest = root, list(key)
        while rest and (inner := _child(node, rest[0])):
            node, rest = inner, rest[1:]
        if not rest:  # a key with no value
            yield node.start_mark.index, node.end_mark.index, _after_colon(node, value)
            continue
        section = additions.setdefault(node, {})
        for name in rest[:-1]:
            section = section.setdefault(name, {})
        section[rest[-1]] = value
    for node in sorted(additions, key=lambda node: node.start_mark.column):
        yield _addition(text, node, additions[node])


def _child(node: yaml.Node, name: str | int) -> Any:
    if isinstance(node, yaml.MappingNode):
        return next((value for key, value in node.value if key.value.strip() == name), None)
    return node.value[int(name)] if isinstance(node, yaml.SequenceNode) else None


def _addition(text: str, node: Any, keys: dict[str, Any]) -> Edit:
    if isinstance(node, yaml.ScalarNode):  # a section with nothing in it
        return node.start_mark.index, node.end_mark.index, _after_colon(node, keys)
    if node.flow_style:
        end = len(text[: node.end_mark.index - 1].rstrip())
        return end, end, {"{": "", ",": " "}.get(text[end - 1], ", ") + _flow(keys)[1:-1]
    end = text.index("\n", _end(node) - 1) + 1
    indent = " " * node.value[0][0].start_mark.column
    lines = yaml.safe_dump(keys, sort_keys=False).splitlines(keepends=True)
    return end, end, "".join(indent + line for line in lines)


def _end(node: Any) -> int:
    """Return where a node's last value ends. Its own mark lies beyond any comments after it."""
    if isinstance(node, yaml.ScalarNode) or node.flow_style:
        return node.end_mark.index
    pairs = node.value if isinstance(node, yaml.MappingNode) else [node.value]
    return max(_end(part) for pair in pairs for part in pair)


def _after_colon(empty: yaml.Node, value: Any) -> str:
    return _flow(value) if empty.value else f" {_flow(value)}"


def _flow(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=1000)[1:-2]


def _name(key: Key) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)[1:]


def _encoded_like(text: str, original: bytes) -> bytes:
    """Encode the text as UTF-8, with the line ends and the byte order mark of the original."""
    text = text.replace("\n", "\r\n") if b"\r" in original else text
    return text.encode("utf-8-sig" if original.startswith(codecs.BOM_UTF8) else "utf-8")
