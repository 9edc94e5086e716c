"""Whole files or none, and their checksums."""

import csv
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from keycomp.core.problems import InputError, Place, Problem


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Give a hidden path to write to, which becomes `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        try:
            partial.replace(path)
        except PermissionError:
            found = "This file cannot be replaced. Another program may have it open."
            raise InputError(Problem(Place(str(path)), found, "Close it there.")) from None
    finally:
        partial.unlink(missing_ok=True)


def write_file(path: Path, content: str | bytes) -> None:
    """Write atomically; text as UTF-8 with its line ends unchanged."""
    with atomic(path) as partial:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)


def is_held_open(path: Path) -> bool:
    """Windows lets nobody replace a file that Excel or a PDF reader shows, even by itself."""
    try:
        path.replace(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def csv_rows(path: Path) -> list[dict[str, str]]:
    """A processed table as text, without the wait for pandas. A missing one has no rows."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
