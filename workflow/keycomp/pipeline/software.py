"""The software that a build depends on: keycomp's own files and the packages below it."""

import hashlib
import json
import platform
import re
import zlib
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from keycomp import __version__
from keycomp.core.files import sha256
from keycomp.core.layout import is_clutter

_PACKAGE = Path(__file__).parents[1]
_TEMPLATES = "report/templates/"

_Need = tuple[str, frozenset[str]]
"""A required package, and the extras that are required of it."""


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def code_digest() -> str:
    """Return the checksum of the package without its templates."""
    return digest({name: sha for name, sha in _files().items() if _TEMPLATES not in name})


def numbers_digest() -> str:
    """Return the checksum of all software that the tables and figures depend on."""
    return digest([code_digest(), versions()])


def templates_digest() -> str:
    return digest({name: sha for name, sha in _files().items() if _TEMPLATES in name})


@cache
def versions() -> dict[str, str]:
    """Return the versions of Python, keycomp and every package that it needs, directly or not."""
    found: dict[str, str] = {}
    waiting: set[_Need] = {("keycomp", frozenset())}
    seen = set()
    while waiting:
        seen.add(need := waiting.pop())
        name, extras = need
        try:
            headers = _headers(name)
        except metadata.PackageNotFoundError:  # Only other systems need it.
            continue
        found[name] = "".join(re.findall(r"(?m)^Version: (.*)", headers))
        # What Snakemake needs has no say in any output, and is slow to list.
        if name != "snakemake":
            waiting |= set(_needs(re.findall(r"(?m)^Requires-Dist: (.*)", headers), extras)) - seen
    found |= {"keycomp": __version__, "python": platform.python_version()}
    return dict(sorted(found.items()))


def system_libraries() -> dict[str, str]:
    """Return the versions of what the system adds to a PDF. This needs Pango."""
    from keycomp.internals import weasyprint_pdf

    system = f"{platform.system()} {platform.machine()}"
    return weasyprint_pdf.system_libraries() | {"zlib": zlib.ZLIB_RUNTIME_VERSION, "system": system}


def _headers(package: str) -> str:
    """Return a package's metadata as text. To parse all of it would slow every start."""
    installed = metadata.distribution(package)
    text = installed.read_text("METADATA") or installed.read_text("PKG-INFO") or ""
    return text.partition("\n\n")[0]


def _needs(requirements: list[str], extras: frozenset[str]) -> Iterator[_Need]:
    """List the packages that these lines of metadata require, given these extras."""
    for line in requirements:
        only_for = re.findall(r"extra == .([\w.-]+)", line)
        wanted = re.match(r"([\w.-]+) *(?:\[(.*?)\])?", line)
        if wanted and (not only_for or extras & set(only_for)):
            name = re.sub(r"[-_.]+", "-", wanted[1]).lower()
            yield name, frozenset(re.findall(r"[\w.-]+", wanted[2] or ""))


@cache
def _files() -> dict[str, str]:
    return dict(_sums_below(_PACKAGE))


def _sums_below(folder: Path, prefix: str = "") -> Iterator[tuple[str, str]]:
    for path in folder.iterdir():
        if path.name == "__pycache__" or is_clutter(path.name):
            continue
        if path.is_dir():
            yield from _sums_below(path, f"{prefix}{path.name}/")
        elif path.is_file():
            yield prefix + path.name, sha256(path)
