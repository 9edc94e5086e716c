"""Invented comparisons, taken from their raw files through the real evaluation."""

import itertools

import numpy as np
import pandas as pd
import pytest
import yaml

from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.analysis.sensitivity import compare_methods
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.source import open_source
from keycomp.core.layout import Study
from keycomp.report.drawing import style
from tests.studies import loaded


class Bench:
    """Builds a study in a folder."""

    def __init__(self, folder, name="demo"):
        self.study = Study(folder, name)

    @staticmethod
    def circulation(labs, size=1.0, level=0.0, **columns):
        """Seeded results with u near `size`. The first laboratory measures first and last."""
        rows = itertools.product(enumerate([*labs, labs[0]]), *columns.values())
        table = pd.DataFrame([(*stay, *rest) for stay, *rest in rows])
        table.columns = ["stay", "lab", *columns]
        stay = table.pop("stay")
        u = size * (1 + stay % 3 / 2)
        noise = np.random.default_rng(1).normal(size=len(table))
        dates = np.datetime64("2020-01-06") + 20 * stay.to_numpy()
        return table.assign(value=level + u * noise, u=u, date=dates.astype(str))

    def source(self, results, files=None, methods=False, **settings):
        """`files` are further tables by path. Comparing the methods is slow, so it is a choice."""
        settings = {
            "format": 1,
            "id": "DEMO-K1",
            "title": "An invented comparison",
            "pilot": results["lab"].iloc[0],
            "measurand": {"name": "correction", "unit": "Pa"},
            "points": {"pressure": "kPa"} if "pressure" in results else {},
        } | settings
        for name, table in {"submissions/all.csv": results, **(files or {})}.items():
            (self.study.raw / name).parent.mkdir(parents=True, exist_ok=True)
            table.to_csv(self.study.raw / name, index=False)
        self.study.settings_file.write_text(yaml.safe_dump(settings, sort_keys=False))
        config, tables = loaded(self.study)
        tables = evaluate_study(config, tables)
        processed = ProcessedComparison(self.study)
        processed.write_settings(config)
        processed.write(tables | (compare_methods(config, tables) if methods else {}))
        return open_source(self.study)

    @staticmethod
    def markers(axes, marker, **properties):
        """The (x, y) of all markers of one kind, from left to right."""
        lines = [
            line.get_xydata()
            for line in axes.lines
            if line.get_marker() == marker
            and all(getattr(line, f"get_{name}")() == value for name, value in properties.items())
        ]
        points = np.vstack([np.empty((0, 2)), *lines])
        points = points[np.isfinite(points).all(axis=1)]
        return points[points[:, 0].argsort(kind="stable")]

    @staticmethod
    def bars(axes):
        """The (x, low, high) of all error bars, from left to right."""
        found = [
            (x[0], y[0], y[1])
            for line in axes.lines
            if line.get_solid_capstyle() == "butt"
            for x, y in line.get_xydata().reshape(-1, 3, 2).transpose(0, 2, 1)
        ]
        return np.array(sorted(found))

    @staticmethod
    def words(drawing):
        """The caption, and every text of the figure, with plain spaces and no markup."""
        texts = [
            text.get_text() for text in drawing.figure.findobj(lambda a: hasattr(a, "get_text"))
        ]
        caption = getattr(drawing.caption, "striptags", lambda: drawing.caption)()
        plain = str.maketrans("\u00a0", " ", "\ufdd0\ufdd1\ufdd2\ufdd3\ufdd4")
        return caption.translate(plain), [text.translate(plain) for text in texts if text]


@pytest.fixture
def bench(tmp_path):
    with style():
        yield Bench(tmp_path)
