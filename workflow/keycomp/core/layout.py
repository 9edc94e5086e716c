"""Where a project keeps its studies and what is made from them."""

from dataclasses import dataclass, field
from pathlib import Path

from keycomp.core.names import suggestion
from keycomp.core.problems import InputError, Place, Problem

COMPARISON_FILE = "comparison.yaml"
FACILITY_FILE = "facility.yaml"

_CLUTTER = {"thumbs.db", "ehthumbs.db", "desktop.ini", "$recycle.bin", "__macosx", "icon\r"}
_SIDE_FILES = ("zone.identifier", ":encryptable", ":smartscreen", ".lnk", ".tmp")


@dataclass(frozen=True)
class Study:
    """The folders of the study `data/raw/<name>` in a project."""

    project: Path
    name: str
    opened: set[str] = field(default_factory=set, compare=False, repr=False)
    """The inputs that this process has asked for."""

    @property
    def raw(self) -> Path:
        return self.project / "data" / "raw" / self.name

    @property
    def processed(self) -> Path:
        return self.project / "data" / "processed" / self.name

    @property
    def reports(self) -> Path:
        return self.project / "reports" / self.name

    @property
    def figures(self) -> Path:
        return self.reports / "figures"

    @property
    def private(self) -> Path:
        """Return the pilot's own folder. Nothing in it is circulated, attached or released."""
        return self.project / "pilot" / self.name

    @property
    def settings_file(self) -> Path:
        """Return facility.yaml if the study has one, and otherwise comparison.yaml."""
        paths = (self.raw / name for name in (FACILITY_FILE, COMPARISON_FILE))
        return next(filter(Path.exists, paths), self.raw / COMPARISON_FILE)

    def release(self, label: str) -> Path:
        return self.project / "archive" / self.name / f"{label}.zip"

    def input(self, relative: str | Path) -> Path:
        """Return the path of an input. It may not lead out of the study, by a link or by `..`."""
        path = self.raw / relative
        if not path.resolve().is_relative_to(self.raw.resolve()):
            found = "This path leads outside the study's folder."
            fix = f"Copy the file into data/raw/{self.name}/ and name it from there."
            raise InputError(Problem(Place(str(relative)), found, fix))
        if any(is_clutter(part) for part in Path(relative).parts if part != ".."):
            found = "Hidden files are neither watched for changes nor archived."
            raise InputError(Problem(Place(str(relative)), found, "Give it an ordinary name."))
        self.opened.add(Path(relative).as_posix())
        return path

    def inputs(self, folder: str = "") -> list[str]:
        """Return the study's files below `folder`, sorted, as paths relative to the study."""
        paths = (
            path
            for path in (self.raw / folder).rglob("*")
            if path.is_symlink() or not path.is_dir()
        )
        relative = (path.relative_to(self.raw) for path in paths)
        return sorted(path.as_posix() for path in relative if not any(map(is_clutter, path.parts)))


def is_clutter(name: str) -> bool:
    """Tell whether a file is hidden, or was left behind by Office or a file manager."""
    name = name.lower()
    return name.startswith((".", "~$")) or name in _CLUTTER or name.endswith(_SIDE_FILES)


def studies(project: Path) -> list[Study]:
    """Return every study of a project, in the order of their names."""
    folders = sorted((project / "data" / "raw").glob("*"))
    return [Study(project, f.name) for f in folders if f.is_dir() and not is_clutter(f.name)]


def find_study(project: Path, name: str) -> Study:
    """Return the study of that name, or raise an error that names the ones there are."""
    known = {study.name: study for study in studies(project)}
    if name in known:
        return known[name]
    fix = suggestion(name, known) if known else "Run keycomp in the folder that has data/raw/."
    raise InputError(Problem(Place(f"data/raw/{name}"), "There is no such study.", fix))


def chosen_studies(project: Path, names: list[str] | None) -> list[Study]:
    """Return the studies of these names, or all if none is named. There must be at least one."""
    chosen = [find_study(project, name) for name in dict.fromkeys(names or [])] or studies(project)
    if not chosen:
        fix = "Name the folder that has data/raw/, or start a study with `keycomp new ID`."
        if project.name in {study.name for study in studies(Path())}:
            fix = f"For one study, use `--study {project.name}`."
        place = Place(str(project / "data" / "raw"))
        raise InputError(Problem(place, "There is no study here.", fix))
    return chosen
