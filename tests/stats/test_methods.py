"""The record of each method is whole, and names a solver of its own."""

import subprocess
import sys

import pytest

from keycomp.stats.methods import METHODS, method_named


def test_no_two_methods_share_a_solver_or_their_words():
    records = [method_named(name) for name in METHODS]
    assert len({record.load() for record in records}) == len(METHODS)
    assert len({record.words for record in records}) == len(METHODS)


@pytest.mark.parametrize("name", METHODS)
def test_the_account_has_each_equation_once_and_nothing_left_to_fill_in(name):
    account = method_named(name).account(seed=77)
    equations = [passage.equation for passage in account if passage.equation]
    assert len(set(equations)) == len(equations)
    assert "doe" in equations or name == "decision-tree"
    for paragraph in (passage.text for passage in account if not passage.equation):
        assert paragraph.count("$") % 2 == 0
        assert not {"{", "~", "\\"} & set("".join(paragraph.split("$")[::2]))


def test_the_bootstrap_replaces_the_closed_form_of_the_differences():
    *_, sentence, equation = method_named("dersimonian-laird").account(77, bootstrap=True)
    assert "(seed 77)" in sentence.text
    assert "u^2" not in equation.text


def test_the_records_need_no_numerics():
    script = "import sys, keycomp.stats.methods; assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
