"""Small studies with budgets. LAB-A states 0.50 Pa at 10 kPa, and 1.30 Pa at 50 kPa."""

from dataclasses import dataclass

import pandas as pd
import yaml

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.budgets.tabulation import tabulate_enclosures
from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.inputs.submissions import read_folder
from keycomp.core.problems import Problems
from tests.studies import BASICS, write_study

PILOT = "lab,date,pressure,value,u\nP,2024-01-10,10,1.0,0.30\nP,2024-01-10,50,2.0,0.40\n"
RESULTS = """\
lab,date,pressure,value,u
LAB-A,2024-03-04,10,1.2,0.50
LAB-A,2024-03-04,50,2.1,1.30
"""
# 0.3² + 0.4² = 0.5², and 1.2² + 0.5² = 1.3².
AT_10 = {(10, "Area"): 0.3, (10, "Masses"): 0.4}
AT_50 = {(50, "Area"): 1.2, (50, "Masses"): 0.5}
BOTH = AT_10 | AT_50


@dataclass
class Loaded:
    tables: dict
    problems: Problems

    @property
    def budgets(self):
        table = self.tables.get("lab_budgets", pd.DataFrame(columns=["point_no", "lab"]))
        return table.merge(self.tables["points"], on="point_no")

    def sizes(self, lab="LAB-A", axis="pressure"):
        rows = self.budgets[self.budgets["lab"] == lab].to_dict("records")
        sizes = {(row.get(axis), row["component"]): round(row["u"], 9) for row in rows}
        assert len(sizes) == len(rows)
        return sizes

    @property
    def warnings(self):
        return "\n".join(map(str, self.problems))


def load(project, submitted, pilot=PILOT, whole=False, **settings):
    """`submitted` has the texts or bytes of further submissions, by their names.

    Unless the `whole` study is to be loaded, only its submissions are read, which is quicker.
    """
    settings = {"points": {"pressure": "kPa"}} | settings
    study, problems = write_study(project, pilot), Problems()
    study.settings_file.write_text(yaml.safe_dump(BASICS | settings, sort_keys=False))
    for name, content in submitted.items():
        data = content.encode() if isinstance(content, str) else content
        (study.raw / "submissions" / name).write_bytes(data)
    if whole:
        return Loaded(load_comparison(study, problems)[1], problems)
    config = Comparison.model_validate(BASICS | settings)
    folder = read_folder(study, config, problems)
    problems.raise_errors()
    rows = folder.rows.assign(point_no=folder.rows.groupby(config.axes).ngroup())
    tables = tabulate_enclosures(config, folder.enclosures, rows, rows[:0], problems)
    points = rows[["point_no", *config.axes]].drop_duplicates()
    return Loaded(tables | {"measurements": rows, "points": points}, problems)


def cells(text):
    """Return the lines of a CSV text as the rows of a workbook, with numbers stored as numbers."""

    def cell(written):
        try:
            return float(written) if written[-1].isdigit() else written
        except (ValueError, IndexError):
            return written or None

    return [list(map(cell, line.split(","))) for line in text.splitlines()]
