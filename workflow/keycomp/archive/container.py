"""A zip of plain files with their checksums. Nothing in one that is read is trusted."""

import hashlib
import io
import re
import stat
import zipfile
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from keycomp.core.problems import InputError, Place, Problem

SUMS = "SHA256SUMS"
MAX_FILES = 20_000
MAX_BYTES = 1_000_000_000  # unpacked

Files = dict[str, bytes]

_FIX = "This is not the archive as released: get another copy."
# Other methods let a few bytes unpack without bound.
_METHODS = {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def is_plain_path(name: str) -> bool:
    """Tell whether a name stays below the folder that it is unpacked in, on any system."""
    parts = name.split("/")
    return not {"", ".", ".."} & set(parts) and not re.search(r"[\\\0-\x1f\ud800-\udfff]|^.:", name)


def pack(files: Mapping[str, bytes]) -> bytes:
    """Return a zip of the files and their checksums. The same files always give the same bytes."""
    sums = "".join(f"{checksum(files[name])}  {name}\n" for name in sorted(files))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted({**files, SUMS: sums.encode()}.items()):
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, whose file mode follows
            member.external_attr = (stat.S_IFREG | 0o644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unpack(path: Path) -> Files:
    """Return the files of an archive. Refuse it unless they are just those listed, and intact."""
    with path.open("rb") as stream:
        try:
            archive = zipfile.ZipFile(stream)
        except Exception as error:  # Damage can raise any exception.
            raise refusal(path, "This is not a zip file, or it is cut short.") from error
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        if len(members) > MAX_FILES or sum(member.file_size for member in members) > MAX_BYTES:
            limits = f"{MAX_FILES} files or {MAX_BYTES // 10**6} MB"
            raise refusal(path, f"It unpacks to more than {limits}.")
        _refuse_members(path, _unfit(members))
        files = {member.filename: _read(archive, member) for member in members}
    sums = files.pop(SUMS, None)
    if sums is None:
        raise refusal(path, f"It has no readable {SUMS}, as a release by keycomp has.")
    _refuse_members(path, _mismatches(files, sums))
    return {name: content or b"" for name, content in files.items()}


def refusal(path: Path, found: str, member: str = "") -> InputError:
    shown = member if member.isprintable() else ascii(member)
    return InputError(Problem(Place(path.name, cell=shown), found, _FIX))


def _refuse_members(path: Path, faults: Mapping[str, str]) -> None:
    if faults:
        raise InputError(*(refusal(path, faults[name], name).problems[0] for name in faults))


def _unfit(members: list[zipfile.ZipInfo]) -> dict[str, str]:
    counts = Counter(member.filename for member in members)
    faults = {}
    for member in members:
        name = member.orig_filename
        if not is_plain_path(name):
            faults[name] = "This path may lead out of the archive."
        elif counts[name] > 1:
            faults[name] = "The archive holds this file twice."
        elif stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG):
            faults[name] = "This is a link or a device, not a file."
        elif member.compress_type not in _METHODS:
            faults[name] = "This file is compressed in a way that keycomp never uses."
    return faults


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes | None:
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)
    except Exception:  # Damage can raise any exception.
        return None


def _mismatches(files: Mapping[str, bytes | None], sums: bytes) -> dict[str, str]:
    lines = [line.partition("  ") for line in sums.decode(errors="replace").split("\n") if line]
    listed = {name: sha for sha, _, name in lines}
    faults = dict.fromkeys(listed, f"{SUMS} lists this file, but it is missing.")
    for name, content in files.items():
        if name not in listed:
            faults[name] = f"{SUMS} does not list this file."
        elif content is None or checksum(content) != listed[name]:
            faults[name] = f"This file does not match its checksum in {SUMS}."
        else:
            del faults[name]
    return faults
