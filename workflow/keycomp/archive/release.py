"""Freezes a current build as archive/<id>/<label>.zip."""

import json
import os
from pathlib import Path

from keycomp.archive import container
from keycomp.archive.container import Files
from keycomp.archive.crate import CRATE, Manifest, write_crate
from keycomp.archive.provenance import software_of
from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline.freshness import (
    BuildRecord,
    read_record,
    refuse_if,
    refuse_if_rebuilt,
    why_stale,
)
from keycomp.pipeline.locks import release_lock
from keycomp.pipeline.paths import processed_file, state_file


def release(study: Study, label: str) -> Path:
    """Write the archive, whole or not at all, and return its path."""
    path = study.release(label)
    if os.path.lexists(path):
        raise _taken(study, label)
    # The project's lock is not needed, because each file is checked against the record as it is
    # read. So a rule of a running build can make a release.
    record = read_record(study)
    refuse_if(why_stale(study), study)
    refuse_if_rebuilt(study, record)
    files = _recorded_files(study, record)
    settings = json.loads(files[processed_file("config.json", study.name)])
    files[CRATE] = write_crate(Manifest(study.name, label, software_of(record)), settings, files)
    _check_size(study, files)
    content = container.pack(files)
    with release_lock(study.project):
        _publish(study, label, content)
    return path


def _recorded_files(study: Study, record: BuildRecord) -> Files:
    """Return the very bytes that the build recorded, even if somebody is saving a file now."""
    for name in study.inputs():
        study.input(name)  # This refuses a link to somebody else's file.
        if not container.is_plain_path(name):
            found = "This name has a backslash or a sign that a zip file cannot hold."
            raise InputError(Problem(Place(ascii(name)), found, "Rename the file and build again."))
    files = {}
    for name, sha in record.files.items():
        files[name] = (study.project / name).read_bytes()
        refuse_if(f"{name} has changed" if container.checksum(files[name]) != sha else "", study)
    return files


def _check_size(study: Study, files: Files) -> None:
    """Never release what `verify` would refuse to open."""
    # The list of checksums is smaller than the metadata.
    size = sum(map(len, files.values())) + len(files[CRATE])
    if len(files) >= container.MAX_FILES or size > container.MAX_BYTES:
        found = f"With its results, the study has {len(files)} files and {size // 10**6} MB."
        fix = "That is too much for a release: move files that the build does not need elsewhere."
        raise InputError(Problem(Place(f"data/raw/{study.name}"), found, fix))


def _publish(study: Study, label: str, content: bytes) -> None:
    path = study.release(label)
    # The draft lies outside archive/, so that a kill leaves nothing there.
    draft = study.project / state_file("release.partial", study.name)
    # A kill may have left it linked to a finished release, which writing would destroy.
    draft.unlink(missing_ok=True)
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            os.link(draft, path)  # Unlike a rename, this fails if the name is taken.
        except OSError:
            if os.path.lexists(path):
                raise _taken(study, label) from None
            write_file(path, content)  # This disk has no hard links, so the lock must do.
    finally:
        draft.unlink(missing_ok=True)


def _taken(study: Study, label: str) -> InputError:
    place = Place(study.release(label).relative_to(study.project).as_posix())
    found = "This release exists, and a release is never replaced."
    return InputError(Problem(place, found, "Choose another label."))
