"""Writes files whole or not at all, and computes their checksums."""

import csv
import hashlib
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from keycomp.core.problems import InputError, Place, Problem

_written: ContextVar[dict[Path, str]] = ContextVar("written")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Give a hidden path to write to, which becomes `path` if the block succeeds.

    A file that exists keeps its permissions, and a symbolic link stays a link.
    """
    target = Path(os.path.realpath(path)) if path.is_symlink() else path
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = _hidden_beside(target)
    try:
        if target.exists():
            partial.touch(mode=0o600)  # Nobody else may read it before it has its permissions.
        yield partial
        if (written := _written.get(None)) is not None:
            written[path] = sha256(partial)
        try:
            _replace(partial, target)
        except PermissionError:
            found = "This file cannot be replaced. Another program may have it open."
            raise InputError(Problem(Place(str(path)), found, "Close it there.")) from None
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """Give a hidden folder to fill, which becomes the new folder `path` if the block succeeds."""
    # On Windows, whatever is made in a folder from `tempfile` stays closed to all other users.
    partial = _hidden_beside(path)
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    try:
        yield partial
        partial.rename(path)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def write_file(path: Path, content: str | bytes) -> None:
    """Write a file atomically. Text is written as UTF-8, with its line ends unchanged."""
    with atomic(path) as partial:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)


@contextmanager
def noting_writes() -> Iterator[dict[Path, str]]:
    """Give a dict that collects the SHA-256 of each file that `atomic` writes within the block."""
    written: dict[Path, str] = {}
    token = _written.set(written)
    try:
        yield written
    finally:
        _written.reset(token)


def _hidden_beside(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.partial")


def _replace(partial: Path, target: Path) -> None:
    """Put the new file in place, with the permissions of the old one if there is one."""
    if sys.platform == "win32":
        from ctypes import windll

        # Unlike a rename, this keeps the old file's access list. It fails if there is no old file.
        if windll.kernel32.ReplaceFileW(str(target), str(partial), None, 0, None, None):
            return
    elif target.exists():
        with suppress(OSError):  # Only a member of the file's group may keep that group.
            os.chown(partial, -1, target.stat().st_gid)
        with suppress(OSError):  # Some disks have no permissions.
            shutil.copystat(target, partial)  # Unlike `copymode`, this copies access lists too.
            os.utime(partial)
    partial.replace(target)


def is_held_open(path: Path) -> bool:
    """Tell whether a file cannot be replaced, as on Windows while Excel shows it."""
    try:
        path.replace(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def csv_rows(path: Path) -> list[dict[str, str]]:
    """Read a processed table as text, without the wait for pandas. A missing file has no rows."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
