"""Find the reference value and degrees of equivalence of one table, without a project."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from keycomp.stats.methods import DRAWS, METHODS, check_limits, check_options

_GRAPH_SUFFIXES = (".svg", ".png", ".pdf")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="columns lab, value, u; point if there are several")
    add("--method", metavar="NAME", choices=METHODS, default=METHODS[0], help=", ".join(METHODS))
    add(
        "--exclude",
        metavar="LAB",
        action="append",
        default=[],
        help="leave out of the reference value; may be repeated",
    )
    add(
        "--correlation",
        metavar=("LAB", "OTHER", "R"),
        nargs=3,
        action="append",
        default=[],
        help="between two laboratories; may be repeated",
    )
    add(
        "--limits",
        metavar=("PASS", "WARNING"),
        nargs=2,
        type=float,
        default=(1.0, 1.2),
        help="on |En| (default: 1 1.2)",
    )
    add(
        "--coverage",
        choices=("fixed", "student"),
        default="fixed",
        help="k = 2 (the default), or Student's k from the column dof",
    )
    add("--with-tau", action="store_true", help="include the dark uncertainty in U and En")
    add(
        "--independent",
        action="store_true",
        help="take each result as independent of the reference value",
    )

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON at full precision")
    add(
        "--details",
        action="store_true",
        help="add leave-one-out differences and the smallest u that would pass",
    )
    add("--pairwise", action="store_true", help="add the differences between laboratories")
    add(
        "--graph",
        metavar="IMAGE",
        type=_image,
        help="draw the graph of equivalence: .svg, .png or .pdf",
    )

    add = parser.add_argument_group("sampling").add_argument
    add(
        "--bootstrap",
        action="store_true",
        help="with dersimonian-laird: uncertainties from the parametric bootstrap",
    )
    add(
        "--draws",
        metavar="N",
        type=int,
        default=DRAWS,
        help="for the bootstrap and the median (default: %(default)s)",
    )
    add("--seed", metavar="N", type=int, default=1, help="(default: %(default)s)")

    add = parser.add_argument_group("where the file is ambiguous").add_argument
    add("--decimal", choices=("point", "comma"), help="the decimal sign")
    add("--encoding", metavar="NAME", help="the code page of a text file, such as cp1252")
    add("--k", metavar="K", type=_coverage_factor, help="the coverage factor of a U without one")
    parser.set_defaults(wrong_usage=parser.error)


def run(options: Namespace) -> int:
    try:
        check_options(
            options.method, options.bootstrap, options.draws, options.seed, options.with_tau
        )
        check_limits(*options.limits)
        correlation = {(lab, other): _coefficient(r) for lab, other, r in options.correlation}
    except ValueError as error:
        options.wrong_usage(str(error))

    from keycomp.core.settings import Reading
    from keycomp.single_table.file import evaluate_file
    from keycomp.single_table.printing import as_json, as_text

    evaluated = evaluate_file(
        options.file,
        Reading(decimal=options.decimal, encoding=options.encoding, k=options.k),
        options.exclude,
        correlation,
        method=options.method,
        bootstrap=options.bootstrap,
        draws=options.draws,
        seed=options.seed,
        limits=tuple(options.limits),
        coverage=options.coverage,
        with_tau=options.with_tau,
        independent=options.independent,
    )
    for warning in evaluated.warnings:
        print(warning, file=sys.stderr)
    output = (as_json if options.json else as_text)(evaluated, options.details, options.pairwise)
    if options.graph:
        from keycomp.single_table.graph import write_graph

        write_graph(evaluated, options.graph)
    print(output, flush=True)
    for note in evaluated.result.notes:
        print(f"note: {note}", file=sys.stderr)
    return 0


def _image(text: str) -> Path:
    if Path(text).suffix.lower() not in _GRAPH_SUFFIXES:
        raise ArgumentTypeError(f"end the name with one of {', '.join(_GRAPH_SUFFIXES)}")
    return Path(text)


def _coverage_factor(text: str) -> float:
    if not 1 <= _number(text) < float("inf"):
        raise ArgumentTypeError("give a number of at least 1")
    return _number(text)


def _coefficient(text: str) -> float:
    if not -1 <= _number(text) <= 1:
        raise ValueError(f"A correlation is a number from -1 to 1, not '{text}'.")
    return _number(text)


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return float("nan")
