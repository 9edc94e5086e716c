"""A release that has passed its checks, in memory."""

from dataclasses import dataclass
from pathlib import Path

from keycomp.archive.container import Files, is_plain_path, refusal, unpack
from keycomp.archive.crate import CRATE, Manifest, NewerFormatError, read_crate
from keycomp.core.labels import is_label
from keycomp.core.layout import Study, is_clutter
from keycomp.core.problems import InputError, Place, Problem

# A release holds these folders of its study, so it can bring no Snakefile, profile or module.
_FOLDERS = ("data/raw", "data/processed", "reports", "archive")


@dataclass(frozen=True)
class Release:
    """An archive in memory. The keys of `files` are paths from the project's folder."""

    path: Path
    manifest: Manifest
    files: Files

    def extract(self, project: Path, *folders: str) -> Study:
        """Write the study's files of these folders into an empty project."""
        for name, content in self.files.items():
            if name.startswith(tuple(f"{folder}/" for folder in folders)):
                try:
                    (project / name).parent.mkdir(parents=True, exist_ok=True)
                    with (project / name).open("xb") as stream:
                        stream.write(content)
                except (FileExistsError, NotADirectoryError):
                    raise refusal(self.path, "Its name clashes with another's.", name) from None
        return Study(project, self.manifest.study)


def open_release(path: Path) -> Release:
    files = unpack(path)
    try:
        manifest = read_crate(files.pop(CRATE, b""))
    except ValueError:
        raise refusal(path, "This file is missing or describes no release.", CRATE) from None
    except NewerFormatError:
        found = "The archive is in a format of a later keycomp."
        raise InputError(Problem(Place(path.name), found, "Upgrade keycomp.")) from None
    study = manifest.study
    if "/" in study or is_clutter(study) or not is_plain_path(f"data/{study}"):
        raise refusal(path, "The study's name is not that of a folder.", CRATE)
    if not all(text.isprintable() for text in _texts(manifest)):
        raise refusal(path, "A name or version has a control character.", CRATE)
    for name in files:
        if not name.startswith(tuple(f"{folder}/{study}/" for folder in _FOLDERS)):
            raise refusal(path, "This file lies outside the study's folders.", name)
    return Release(path, manifest, files)


def find_release(study: Study, label: str, asked_at: Place | None = None) -> Release:
    """Open a study's release, or raise an error that names the releases there are."""
    if is_label(label) and study.release(label).is_file():
        return open_release(study.release(label))
    folder = study.release("any").parent
    labels = sorted(path.stem for path in folder.glob("[!.]*.zip"))
    fix = f"Use {' or '.join(labels)}." if labels else "Make one first, with `keycomp release`."
    place = asked_at or Place(f"archive/{study.name}")
    raise InputError(Problem(place, f"The study has no release '{label}'.", fix))


def _texts(manifest: Manifest) -> list[str]:
    return [manifest.study, manifest.label, *manifest.software, *manifest.software.values()]
