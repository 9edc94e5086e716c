"""Reads the pilot's pictures, and checks that none can load another file or a web address."""

import re

from PIL import Image, ImageCms

from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.assets import Assets
from keycomp.report.rasters import is_animated, plain_raster
from keycomp.report.source import ReportSource
from keycomp.report.vectors import plain_svg

_UNREADABLE = (OSError, SyntaxError, ValueError, LookupError, ImageCms.PyCMSError)


def read_file(source: ReportSource, name: str, place: Place) -> bytes:
    """Return the content of a file that is named, at `place`, by its path from text/."""
    if re.match(r"[a-zA-Z][\w+.-]*:|[/\\]", name) or "\0" in name:
        found = f"'{name}' is not a file of the study, and a report fetches nothing."
        raise InputError(Problem(place, found, "Copy it into text/ and name it from there."))
    try:
        return source.study.input(f"text/{name}").read_bytes()
    except InputError as error:
        raise InputError(*(Problem(place, p.found, p.fix) for p in error.problems)) from None
    except OSError:
        fix = "Put it there, or correct the name; capitals count."
        raise InputError(Problem(place, f"There is no file text/{name}.", fix)) from None


def add_picture(
    source: ReportSource, name: str, place: Place, assets: Assets, problems: Problems
) -> str:
    """Make an asset of a picture in text/, and return its URL."""
    content, file = read_file(source, name, place), Place(f"text/{name}")
    try:
        if name.lower().endswith(".svg"):
            plain = plain_svg(source, content, file, problems), "image/svg+xml"
        else:
            plain = plain_raster(content, bare=source.coded)
            if is_animated(content):
                found = "The PDF shows only the first frame of this animation."
                problems.warn(file, found, "Save the frame that you want.")
    except InputError:
        raise
    except Image.DecompressionBombError:
        problem = Problem(file, "This picture has too many pixels.", "Save it smaller.")
        raise InputError(problem) from None
    except _UNREADABLE:
        found = "This file cannot be read as a picture."
        raise InputError(Problem(file, found, "Save it as PNG, JPEG or SVG.")) from None
    return assets.add(*plain, name=file.file)
