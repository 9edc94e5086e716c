"""A template holds sentences. Whatever needs a table is decided in a view."""

from pathlib import Path

import jinja2
import pandas as pd
import pytest
from jinja2 import nodes

import keycomp

PACKAGE = Path(keycomp.__file__).parent
TEMPLATES = sorted(PACKAGE.glob("comparison/**/templates/*.html"))
_BUILT_IN = {name for kind in (dict, list, str) for name in dir(kind)}
METHODS = {*dir(pd.DataFrame), *dir(pd.Series)} - _BUILT_IN - {"where"}  # Every view has that.
ACCESSORS = {"loc", "iloc", "iat", "empty", "str", "dt"}


def pandas_in(template):
    """The lines that call pandas, or take a table from the source."""
    tree = jinja2.Environment().parse(template)
    calls = [call.node for call in tree.find_all(nodes.Call)]
    found = [
        *(n for n in calls if isinstance(n, nodes.Getattr) and n.attr in METHODS and not _own(n)),
        *(n for n in tree.find_all(nodes.Getattr) if n.attr in ACCESSORS and not _own(n)),
        *(n for n in tree.find_all(nodes.Getitem) if getattr(n.node, "name", "") == "source"),
    ]
    return sorted({node.lineno for node in found})


def _own(attribute):
    """A method of a view, or a macro, may have any name."""
    return getattr(attribute.node, "name", "") in {"view", "m"}


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.relative_to(PACKAGE).as_posix())
def test_no_template_calls_pandas(path):
    assert pandas_in(path.read_text("utf-8")) == []


@pytest.mark.parametrize(
    "line", ['source["runs"]', "rows.u.max()", "view.rows.iloc[0]", 'view.table.rows.query("used")']
)
def test_a_call_of_pandas_is_found(line):
    assert pandas_in(f"<p>\n{{{{ {line} }}}}") == [2]


def test_no_line_of_a_template_is_longer_than_120_characters():
    too_long = [
        f"{path.relative_to(PACKAGE)}:{number}"
        for path in PACKAGE.glob("**/templates/**/*.html")
        for number, line in enumerate(path.read_text("utf-8").splitlines(), start=1)
        if len(line) > 120
    ]
    assert too_long == []
