"""Typeset equations."""

import re
import sys
from pathlib import Path

import pytest

import keycomp
from keycomp.report import equations
from keycomp.report.equations import checked_latex, equation_svg, own_equation_svg


def test_an_equation_is_drawn_as_plain_paths():
    svg = equation_svg("u_i^2")
    assert svg.count("<path") == 3
    assert "<use" not in svg
    assert svg != equation_svg("u_j^2")


@pytest.fixture
def kept(tmp_path, monkeypatch):
    """The folder of the kept equations."""
    monkeypatch.setattr(equations, "_KEPT", tmp_path / "kept")
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    return tmp_path / "kept"


def test_our_own_equations_are_typeset_once(kept, monkeypatch):
    pictures = {latex: equation_svg(latex) for latex in ("u_i^2", "u_j^2")}
    assert {latex: own_equation_svg(latex) for latex in pictures} == pictures
    monkeypatch.delattr(equations, "equation_svg")
    assert {latex: own_equation_svg(latex) for latex in pictures} == pictures


@pytest.mark.parametrize("damage", [bytes(100), b"\xff" * 100, b""])
def test_a_damaged_equation_is_made_anew(kept, damage):
    own_equation_svg("u_i^2")
    (path,) = kept.iterdir()
    whole = path.read_bytes()
    path.write_bytes(whole[:300] + damage + whole[400:])
    assert own_equation_svg("u_i^2") == equation_svg("u_i^2")
    assert path.read_bytes() == whole


def test_an_equation_that_cannot_be_kept_is_still_typeset(kept):
    kept.write_text("This file is in the way of the folder.")
    assert own_equation_svg("u_i^2") == equation_svg("u_i^2")


def test_an_equation_from_the_prose_is_not_kept(kept):
    equation_svg(checked_latex("d = 0.417"), inline=True)
    assert not kept.exists()


def test_no_template_puts_a_value_of_the_study_into_an_equation():
    """It would be kept in the package's folder. These two names hold our own symbols only."""
    text = "".join(
        path.read_text("utf-8") for path in Path(keycomp.__file__).parent.rglob("*.html")
    )
    bodies = "".join(re.findall(r"(?s)call equation\(.*?endcall", text))
    inserted = re.findall(r"\{\{-? (.*?) -?\}\}", bodies)
    given = re.findall(r"\{\{-? equation\([^,]*, (.*?)\) -?\}\}", text)
    assert {*inserted, *given} == {"on_scale", "passage.text"}
