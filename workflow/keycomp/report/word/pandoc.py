"""Runs pandoc, which writes and reads Word's files."""

import subprocess

import pypandoc

from keycomp.core.problems import InputError, Place, Problem, Problems


def pandoc(options: list[str], content: bytes, failure: Problem, problems: Problems) -> bytes:
    """Return what pandoc makes of the content. If it fails, raise `failure` with pandoc's words."""
    done = subprocess.run(
        [pypandoc.get_pandoc_path(), *options], input=content, capture_output=True
    )
    said = " ".join(done.stderr.decode(errors="replace").split())[:300]
    if done.returncode:
        raise InputError(
            Problem(failure.place, f"{failure.found} pandoc says: {said}", failure.fix)
        )
    if said:
        fix = "Compare that part with report.pdf."
        problems.warn(Place(failure.place.file), f"pandoc says: {said}", fix)
    return done.stdout
