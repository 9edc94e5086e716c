"""The description of a release, as RO-Crate 1.1 metadata."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from keycomp.archive.container import checksum

CRATE = "ro-crate-metadata.json"
FORMAT = 1

_SPECIFICATION = "https://w3id.org/ro/crate/1.1"
# RO-Crate demands a date, and the day of the release would change the archive's bytes.
_NO_DATE = "1980-01-01"
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".json": "application/json",
    ".md": "text/markdown",
    ".pdf": "application/pdf",
    ".svg": "image/svg+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".yaml": "application/yaml",
    ".zip": "application/zip",
}


class NewerFormatError(Exception):
    """The archive is from a later keycomp."""


@dataclass(frozen=True)
class Manifest:
    """What identifies a release: the study's folder, the label, and the software that built it."""

    study: str
    label: str
    software: Mapping[str, str]


def write_crate(
    manifest: Manifest, settings: Mapping[str, Any], files: Mapping[str, bytes]
) -> bytes:
    """Return the metadata file that describes `files`, for a study with these settings."""
    names = sorted(files)
    tools = [
        {"@id": f"#software-{name}", "@type": "SoftwareApplication", "name": name, "version": v}
        for name, v in manifest.software.items()
    ]
    properties = [
        {"@id": f"#{name}", "@type": "PropertyValue", "name": name, "value": value}
        for name, value in {"keycomp-format": FORMAT, "study": manifest.study}.items()
    ]
    graph = [
        {
            "@id": CRATE,
            "@type": "CreativeWork",
            "conformsTo": {"@id": _SPECIFICATION},
            "about": {"@id": "./"},
        },
        {
            "@id": "./",
            "@type": "Dataset",
            "name": settings["title"],
            "identifier": settings["id"],
            "version": manifest.label,
            "description": _description(settings),
            "datePublished": settings["date"] or _NO_DATE,
            "creativeWorkStatus": settings["stage"],
            "license": "None is granted here. Ask whoever issued the report.",
            "additionalProperty": _links(properties),
            "hasPart": [{"@id": quote(name)} for name in names],
            "mentions": {"@id": "#build"},
        },
        {
            "@id": "#build",
            "@type": "CreateAction",
            "name": "keycomp build",
            "instrument": _links(tools),
            "object": [{"@id": quote(name)} for name in names if is_input(name)],
            "result": [{"@id": quote(name)} for name in names if not is_input(name)],
        },
        *properties,
        *tools,
        *(_file(name, files[name]) for name in names),
    ]
    context = [f"{_SPECIFICATION}/context", {"sha256": "http://schema.org/sha256"}]
    text = json.dumps({"@context": context, "@graph": graph}, indent=1, ensure_ascii=False)
    return f"{text}\n".encode()


def read_crate(content: bytes) -> Manifest:
    """Read the metadata file. Raise ValueError unless `write_crate` could have written it."""
    try:
        entities = {entity["@id"]: entity for entity in json.loads(content)["@graph"]}
        if entities["#keycomp-format"]["value"] > FORMAT:
            raise NewerFormatError
        tools = (entities[link["@id"]] for link in entities["#build"]["instrument"])
        software = {str(tool["name"]): str(tool["version"]) for tool in tools}
        return Manifest(str(entities["#study"]["value"]), str(entities["./"]["version"]), software)
    except (KeyError, TypeError, RecursionError) as error:
        raise ValueError("not a release's metadata") from error


def is_input(name: str) -> bool:
    """Tell whether a path from the project is one that builds read and never write."""
    return name.startswith(("data/raw/", "archive/"))


def _description(settings: Mapping[str, Any]) -> str:
    sentences = {
        f"The inputs, settings, tables and report of {settings['id']}.": True,
        "The data is simulated.": settings["simulated"],
        "The study states no date, so datePublished is a placeholder.": not settings["date"],
        "This is the pilot's record and not for circulation: the report is coded, but the inputs "
        "and tables name the laboratories.": settings.get("coded"),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _links(entities: list[dict[str, Any]]) -> list[dict[str, str]]:
    return [{"@id": entity["@id"]} for entity in entities]


def _file(name: str, content: bytes) -> dict[str, str]:
    path = PurePosixPath(name)
    return {
        "@id": quote(name),
        "@type": "File",
        "name": path.name,
        "encodingFormat": _MEDIA_TYPES.get(path.suffix.lower(), "application/octet-stream"),
        "contentSize": str(len(content)),
        "sha256": checksum(content),
    }
