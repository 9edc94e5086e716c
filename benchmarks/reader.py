"""CPU time and peak memory of reading a submission, by format and number of rows.

Run `python -m benchmarks.reader`. XLS and ODS are measured if LibreOffice is there to write them.
"""

import csv
import random
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.submissions import read_submissions
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.reading.sheets import ods

SIZES = (4_000, 40_000)
CONFIG = Comparison.model_validate(
    {
        **{"format": 1, "id": "B", "title": "Benchmark", "pilot": "LAB-0"},
        "measurand": {"name": "correction", "unit": "Pa"},
        "points": {"pressure": "kPa"},
    }
)


def simulated_rows(count: int) -> Iterator[list[str | float]]:
    draw = random.Random(1)
    yield ["lab", "date", "cycle", "pressure", "value", "u"]
    for n in range(count):
        value, u = round(draw.gauss(0, 5), 4), round(draw.uniform(0.1, 0.9), 3)
        yield [f"LAB-{n % 20}", "2011-03-04", n // 200, 10 + n // 20 % 10, value, u]


def write_files(folder: Path, count: int) -> list[Path]:
    text, workbook = folder / f"{count}.csv", folder / f"{count}.xlsx"
    with text.open("w", newline="") as stream:
        csv.writer(stream).writerows(simulated_rows(count))
    with xlsxwriter.Workbook(workbook) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(simulated_rows(count)):
            sheet.write_row(number, 0, row)
    for kind in ("xls", "ods") if shutil.which("soffice") else ():
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, workbook.name]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return sorted(folder.glob(f"{count}.*"))


def measure(file: Path) -> tuple[float, float]:
    """The seconds of one reading, as the best of five rounds, and the megabytes of another.

    Each round reads as many rows, so that a short one gains nothing from a quiet moment.
    """
    study = Study(file.parent, file.name)
    (study.raw / "submissions").mkdir(parents=True)
    shutil.copy(file, study.raw / "submissions")

    def read() -> float:
        # A user reads a file once, so no round may profit from the cells of the last.
        ods._number.cache_clear()
        start = time.process_time()
        assert len(read_submissions(study, CONFIG, Problems())) == int(file.stem)
        return time.process_time() - start

    repeats = max(SIZES) // int(file.stem)
    seconds = min(sum(read() for _ in range(repeats)) / repeats for _ in range(5))
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    print(f"| format | {SIZES[0]} rows | {SIZES[1]} rows | ratio of times | ratio of memory |")
    print("| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for pair in zip(*(write_files(Path(folder), size) for size in SIZES), strict=True):
            small, large = map(measure, pair)
            costs = " | ".join(f"{seconds:.2f} s, {mb:.0f} MB" for seconds, mb in (small, large))
            ratios = " | ".join(f"{b / a:.1f}" for a, b in zip(small, large, strict=True))
            print(f"| {pair[0].suffix[1:].upper()} | {costs} | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
