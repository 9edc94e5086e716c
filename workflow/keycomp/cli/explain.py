"""Show where a degree of equivalence comes from."""

import argparse
import sys
from pathlib import Path

from keycomp.core.problems import Problems


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder in data/raw/")
    parser.add_argument("--lab", required=True, help="the laboratory")
    parser.add_argument(
        "--at",
        type=_axis_value,
        nargs="+",
        action="extend",
        default=[],
        metavar="AXIS=VALUE",
        help="the point, in the axis's unit; once for each axis",
    )


def run(options: argparse.Namespace) -> int:
    from keycomp.comparison.analysis.evaluation import evaluate_study
    from keycomp.comparison.explain.selection import find_result
    from keycomp.comparison.explain.steps import Explanation
    from keycomp.comparison.inputs.load import load_comparison
    from keycomp.pipeline.freshness import why_tables_stale
    from keycomp.pipeline.kinds import find_comparison

    study = find_comparison(Path.cwd(), options.id, "degrees of equivalence")
    config, inputs = load_comparison(study, Problems())
    tables = evaluate_study(config, inputs)
    lab, point_no = find_result(
        config, tables["equivalence"], tables["points"], options.lab, dict(options.at)
    )
    print(Explanation(config, tables, lab, point_no))
    if study.reports.exists() and why_tables_stale(study):
        print(
            "warning: This follows today's inputs; the report is out of date. Run keycomp build.",
            file=sys.stderr,
        )
    return 0


def _axis_value(text: str) -> tuple[str, str]:
    axis, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it like pressure=50")
    return axis.strip(), value.strip()
