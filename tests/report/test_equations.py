"""Typeset equations."""

from keycomp.report.equations import equation_svg


def test_an_equation_is_drawn_as_plain_paths():
    svg = equation_svg("u_i^2")
    assert svg.count("<path") == 3
    assert "<use" not in svg
    assert svg != equation_svg("u_j^2")
