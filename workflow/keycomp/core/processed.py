"""A study's folder in data/processed/, through which the stages meet."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.settings import StudySettings
from keycomp.core.tables import read_table, write_table

Tables = Mapping[str, pd.DataFrame]


class Processed(Mapping[str, pd.DataFrame]):
    """The processed tables of a study, by name. Each is read once."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._tables: dict[str, pd.DataFrame] = {}

    @property
    def settings_file(self) -> Path:
        return self.study.processed / "config.json"

    def path(self, name: str) -> Path:
        return self.study.processed / f"{name}.csv"

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(path.stem for path in self.study.processed.glob("*.csv")))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return self.path(str(name)).exists()

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            if name not in self:
                raise KeyError(name)
            self._tables[name] = self._read(name)
        return self._tables[name]

    def _read(self, name: str) -> pd.DataFrame:
        return read_table(self.path(name))

    def write(self, tables: Tables) -> None:
        for name, table in tables.items():
            write_table(self.path(name), table)

    def write_settings(self, settings: StudySettings) -> None:
        write_file(self.settings_file, settings.model_dump_json(indent=2) + "\n")
