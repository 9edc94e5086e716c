"""Typeset equations, and the copies kept of them."""

import sys

import pytest

from keycomp.report import equations
from keycomp.report.equations import equation_svg


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setattr(equations, "_KEPT", tmp_path / "kept")
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    return tmp_path / "kept"


def test_an_equation_is_set_once(kept, monkeypatch):
    first, other = equation_svg("u_i^2"), equation_svg("u_j^2")
    monkeypatch.setattr(equations, "_set", None)
    assert equation_svg("u_i^2") == first != other


def test_another_version_sets_it_anew(kept, monkeypatch):
    equation_svg("x")
    monkeypatch.setattr(equations, "_setter", lambda: "another")
    monkeypatch.setattr(equations, "_set", lambda latex: "<svg>new</svg>")
    assert equation_svg("x") == "<svg>new</svg>"


def test_a_damaged_copy_is_not_used(kept):
    whole = equation_svg("x")
    (path,) = kept.iterdir()
    path.write_bytes(path.read_bytes()[:100])
    assert equation_svg("x") == whole


def test_a_folder_that_cannot_be_written_does_no_harm(kept):
    kept.write_bytes(b"")
    assert "<path" in equation_svg("x")
