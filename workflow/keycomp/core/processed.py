"""A study's folder in data/processed/, through which the stages meet."""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import ClassVar

import pandas as pd

from keycomp.core.declarations import Catalogue, DeclaredTable
from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.settings import StudySettings
from keycomp.core.tables import has_rows, read_table, write_table

Tables = Mapping[str, pd.DataFrame]


class Processed(Mapping[str, pd.DataFrame]):
    """The processed tables of a study, by name. Each is read once.

    An optional table without rows can be read, but is not `in` the study.
    """

    declared: ClassVar[Catalogue] = Catalogue(Path(__file__).parent)

    def __init__(self, study: Study) -> None:
        self.study = study
        self._tables: dict[str, pd.DataFrame] = {}

    @property
    def settings_file(self) -> Path:
        return self.study.processed / "config.json"

    def path(self, name: str) -> Path:
        return self.study.processed / f"{name}.csv"

    def declaration(self, name: str) -> DeclaredTable:
        """Return the declaration of a table as its file has it."""
        return self.declared.get(name) or DeclaredTable(name, (), "", {})

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.declared if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        name = str(name)
        if name not in self.declared or not self.path(name).exists():
            return False
        return not self.declared[name].optional or has_rows(self.path(name))

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.as_filed(name)

    def as_filed(self, name: str) -> pd.DataFrame:
        """Return a table with all the columns of its file."""
        if name not in self._tables:
            if not self.path(name).exists():
                raise KeyError(name)
            self._tables[name] = read_table(self.path(name), self.declaration(name))
        return self._tables[name]

    def files_read(self) -> set[str]:
        """Return the input files that any table has rows from."""
        # These two also name files that were passed over.
        names = (name for name in self if name not in ("warnings", "inputs"))
        tables = (self[name] for name in names if "file" in self.declared[name].columns)
        return {file for table in tables for file in table.get("file", ())}

    def write(self, tables: Tables, stage: str = "") -> None:
        """Write the tables. An optional table of `stage` that is not given gets only its header."""
        for name in (name for name in self.declared.of(stage) if name not in tables):
            if not self.declared[name].optional:
                raise ValueError(f"The stage {stage} did not make its table {name}.")
            header = [column for column in self.declared[name].columns if "{" not in column]
            write_table(self.path(name), pd.DataFrame(columns=header))
        for name, table in tables.items():
            if name not in self.declared or (stage and stage not in self.declared[name].stages):
                raise ValueError(f"The table {name} is not declared for this stage.")
            declared = self.declaration(name)
            for column in (column for column in table if not declared.column(column)):
                warnings.warn(f"{name}.{column} is not declared.", RuntimeWarning, stacklevel=2)
            write_table(self.path(name), table)

    def write_settings(self, settings: StudySettings) -> None:
        write_file(self.settings_file, settings.model_dump_json(indent=2) + "\n")
