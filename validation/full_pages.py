"""How full the pages of reports are: python -m validation.full_pages [PDF ...]

Each page is rendered by Poppler, and the blank is measured from its last ink to the foot of the
text area. The cover and the last page are left out, since nothing could fill them. At most one
page in twelve may end with more than a third blank. Without arguments: reports/*/report.pdf.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

TOP, FOOT = 27, 272  # mm: the text area of report.css
MOST_BLANK, ONE_IN = 1 / 3, 12


def blanks(pdf: Path) -> list[float]:
    """For each page, the share of the text area's height that is blank at its end."""
    with TemporaryDirectory() as folder:
        # A pixel a millimetre.
        subprocess.run(["pdftoppm", "-gray", "-r", "25.4", pdf, f"{folder}/page"], check=True)
        return [_blank(page) for page in sorted(Path(folder).iterdir())]


def _blank(page: Path) -> float:
    with Image.open(page) as image:
        inked = np.flatnonzero((np.asarray(image)[TOP:FOOT] < 250).any(axis=1))
    return 1 - (inked[-1] + 1) / (FOOT - TOP) if inked.size else 1.0


def main() -> int:
    if not shutil.which("pdftoppm"):
        sys.exit("This needs Poppler's pdftoppm: sudo apt install poppler-utils")
    pdfs = [Path(name) for name in sys.argv[1:]] or sorted(Path().glob("reports/*/report.pdf"))
    if not pdfs:
        sys.exit("There is no report yet. Run make first.")
    print("| report | pages | over a third blank | mean blank | largest blank |")
    print("| --- | ---: | --- | ---: | ---: |")
    failed = False
    for pdf in pdfs:
        inner = blanks(pdf)[1:-1] or [0.0]
        empty = [number for number, blank in enumerate(inner, start=2) if blank > MOST_BLANK]
        failed |= len(empty) * ONE_IN > len(inner) + 2
        which = ", ".join(f"page {number}" for number in empty) or "none"
        shares = f"{100 * np.mean(inner):.0f} % | {100 * max(inner):.0f} %"
        print(f"| {pdf.parent.name} | {len(inner) + 2} | {which} | {shares} |")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
