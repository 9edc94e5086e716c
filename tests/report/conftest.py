"""A small processed comparison, and a kind of report whose templates each test writes itself."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.source import open_source
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.report.assets import Assets
from keycomp.report.content import Content, ReportSection
from keycomp.report.document import compose
from keycomp.report.pdf import write_pdf

LABS = ("North", "East", "South")


@dataclass
class Sample:
    """A study whose laboratory i has d = i − 1 + point/7 and U = 0.5 at 10, 20, … kPa."""

    study: Study
    problems: Problems

    @classmethod
    def create(cls, project: Path, labs=LABS, points=2, **settings):
        study = Study(project, "demo")
        settings = {
            "format": 1,
            "id": "DEMO-K1",
            "title": "Gas pressure",
            "pilot": labs[0],
            "measurand": {"name": "correction", "unit": "Pa"},
            "points": {"pressure": "kPa"},
        } | settings
        processed = ProcessedComparison(study)
        processed.write_settings(Comparison.model_validate(settings))
        numbers = np.arange(1, points + 1)
        rows = [(n, lab, i - 1 + n / 7) for n in numbers for i, lab in enumerate(labs)]
        results = pd.DataFrame(rows, columns=["point_no", "lab", "d"]).assign(u=0.25, U=0.5)
        results["En"] = results["d"] / results["U"]
        results["verdict"] = np.where(results["En"].abs() > 1, "fail", "pass")
        codes = [f"Lab {n}" for n in range(len(labs), 0, -1)]
        processed.write(
            {
                "points": pd.DataFrame(
                    {"point_no": numbers, "pressure": 10.0 * numbers, "compare": "difference"}
                ),
                "labs": pd.DataFrame(
                    {"lab": labs, "code": codes, "laboratory": labs, "evaluated": True}
                ),
                "equivalence": results,
                "measurements": results[["point_no", "lab"]].assign(run="", date=""),
            }
        )
        (study.processed / "figures.json").write_text("{}")
        sample = cls(study, Problems())
        sample.write("comparison.yaml", "format: 1\n")
        return sample

    def write(self, name: str, content: str | bytes):
        path = self.study.raw / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    @property
    def source(self):
        return open_source(self.study)

    def compose(self, **templates):
        """The page of sections with these templates. `appendix…` and `abstract` stand apart."""
        folder = self.study.project / "templates"
        folder.mkdir(exist_ok=True)
        sections = []
        for name, text in templates.items():
            (folder / f"{name}.html").write_text(text, "utf-8")
            part = {"abstract": "front", "appendix": "appendix"}.get(name.split("_")[0], "body")
            sections.append(ReportSection(name, name.capitalize(), part))
        self.assets = Assets()
        content = Content("Report on a comparison", folder, sections)
        return compose(self.source, content, self.assets, self.problems)

    def body(self, **templates):
        """The HTML after the contents, with plain spaces."""
        return self.compose(**templates).partition("</nav>")[2].replace("\u00a0", " ")

    def text(self, **templates):
        return " ".join(re.sub("<[^>]*>", "", self.body(**templates)).split())

    def pdf(self, **templates):
        return write_pdf(
            self.compose(**templates), self.assets, self.source.attachments(), self.problems
        )


@pytest.fixture
def make_sample(tmp_path):
    return lambda folder="project", **options: Sample.create(tmp_path / folder, **options)


@pytest.fixture
def sample(make_sample):
    return make_sample()
