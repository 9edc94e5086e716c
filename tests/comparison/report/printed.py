"""A comparison's report as a reader sees it: its sentences, and the cells of its tables."""

import html
import json
import re
from functools import cached_property
from unittest import mock

from keycomp.comparison.alternatives import evaluate_alternatives
from keycomp.comparison.analysis.audit import audit_published
from keycomp.comparison.analysis.between_labs import between_labs
from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.analysis.precision import precision_tables
from keycomp.comparison.analysis.sensitivity import compare_methods
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.context import content
from keycomp.comparison.report.source import open_source
from keycomp.core.files import write_file
from keycomp.core.problems import Problems
from keycomp.report.assets import Assets
from keycomp.report.document import compose
from tests.studies import loaded, write_study

_BLANK = '<svg width="1pt" height="1pt"></svg>'
_COMPARED = ("weighted-mean", "mean", "dersimonian-laird", "mandel-paule")
_ALWAYS_DRAWN = ("youden-curves", "youden-residuals", "between-labs", "meter-deviations")


def printed(project, submissions, files=None, **settings):
    return Printed(write_study(project, submissions, files, **{"format": 2} | settings))


def words(markup):
    """Equations read as their LaTeX."""
    markup = re.sub(r'<img[^>]* alt="([^"]*)"[^>]*>|</t[dh]>', r" \1 ", markup)
    return " ".join(html.unescape(re.sub("<[^>]+>", "", markup)).split())


class Printed:
    """Figures and equations are left blank, and few methods compared.

    The page is made only if it is read."""

    def __init__(self, study):
        config, inputs = loaded(study)
        self.tables = evaluate_study(config, inputs)
        self.tables |= between_labs(config, self.tables["runs"], self.tables["sensor_deviations"])
        self.tables |= precision_tables(config, self.tables)
        alternatives = evaluate_alternatives(study, config)
        with mock.patch("keycomp.comparison.analysis.sensitivity.METHODS", _COMPARED):
            self.tables |= compare_methods(config, self.tables, alternatives)
        if "published" in self.tables:
            self.tables |= audit_published(config, self.tables)
        processed = ProcessedComparison(study)
        processed.write_settings(config)
        processed.write(self.tables)
        self.source = open_source(study)
        write_file(study.figures / "blank.svg", _BLANK)
        drawn = {key: [{"file": "blank.svg", "caption": ""}] for key in _ALWAYS_DRAWN}
        write_file(study.processed / "figures.json", json.dumps(drawn))

    @cached_property
    def page(self):
        with mock.patch("keycomp.report.templating.own_equation_svg", lambda latex: _BLANK):
            page = compose(self.source, content(self.source), Assets(), Problems())
        page = page.partition("<body")[2].partition(">")[2]
        assert not re.search(r"\b(nan|None|inf)\b|∞", words(page))
        return page

    @cached_property
    def text(self):
        return words(self.page)

    def section(self, name):
        found = re.search(f'(?s)<section[^>]* id="section-{name}".*?</section>', self.page)
        return words(found[0]) if found else ""

    @property
    def table_keys(self):
        return re.findall('id="table-([^"]*)"', self.page)

    def cells(self, key):
        """Each cell as (the row's texts, the heading over its group, its own heading, its text)."""
        found = []
        for head, body in self._blocks(key):
            *upper, headings = (_row(row) for row in re.findall("<tr>(.*?)</tr>", head))
            groups = upper[-1] if upper else [""] * len(headings)
            texts = [""] * len(headings)
            for row in re.findall("<tr>(.*?)</tr>", body):
                # An empty cell repeats the one above it.
                texts = [text or above for text, above in zip(_row(row), texts, strict=True)]
                found += [(texts, *cell) for cell in zip(groups, headings, texts, strict=True)]
        return found

    def _blocks(self, key):
        """The head and body of a table, and of its continuations."""
        start = self.page.index(f'id="table-{key}"')
        table = re.split(' id="', self.page[start:])[0]
        return re.findall("(?s)<thead>(.*?)</thead>(.*?)</table>", table)


def _row(markup):
    cells = re.findall(r"<t[dh](?: colspan=(\d+))?[^>]*>(.*?)</t[dh]>", markup)
    return [words(text) for span, text in cells for _ in range(int(span or 1))]
