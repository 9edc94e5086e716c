"""Say where the standard is and who has delivered, and show how each submitted cell was read."""

import datetime as dt
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder under data/raw/")
    parser.add_argument(
        "--on", type=_day, metavar="DATE", help="such as 2024-08-15 (default: today)"
    )


def run(options: Namespace) -> int:
    from keycomp.comparison.config.comparison import Comparison
    from keycomp.comparison.status.overview import survey_status
    from keycomp.comparison.status.page import write_page
    from keycomp.core.terminal import aligned
    from keycomp.pipeline.kinds import find_comparison
    from keycomp.reading.settings import load_settings

    study = find_comparison(Path(), options.id, "circulation")
    config = load_settings(study.settings_file, Comparison)
    status = survey_status(study, config, options.on or dt.date.today())
    page = write_page(study, status)
    paragraphs = [
        [f"{config.id} on {status.day}"],
        status.places(),
        [aligned(status.schedule())],
        status.deliveries(),
        status.trips(),
        [f"{page.as_posix()} shows how each cell was read. It is for the pilot alone."],
    ]
    print("\n\n".join(filter(None, map("\n".join, paragraphs))))
    return 0


def _day(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is no date. Write it as in 2024-08-15.") from None
