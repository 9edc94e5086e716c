"""One regional comparison from its protocol to a follow-up: python -m validation.whole_life FOLDER

The script plays the pilot. It gives commands, adds lines to the settings and saves the files that
arrive, but it never changes one of them. At the end it counts the commands and the lines.
"""

import argparse
import io
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass, field, replace
from pathlib import Path

from validation import regional_comparison as labs

REGIONAL, FOLLOW_UP = "demo-k1", "demo-k1.1"

_PROTOCOL = """\
format: 2
id: {id}
title: Gas pressure from 20 kPa to 80 kPa
simulated: true
pilot: ASPEN
measurand: {{name: correction, unit: Pa}}
points: {{pressure: kPa}}
nominal: {{pressure: [20, 50, 80]}}
form: {{budget: [Effective area, Masses, Temperature]}}
schedule:
{schedule}
"""
_OWN_LAYOUTS = """\
files:
  CEDAR.csv:
    set: {date: 2025-03-13, k: 2}
    reason: The date and k are from its covering letter.
  ELM.xlsx:
    columns: {value: Final}
    ignore: [Before head corr.]
    reason: The protocol asks for values after the head correction.
"""
PROSE = (
    "The gauge travelled in a padded case. BIRCH lies {equivalence.d lab=BIRCH pressure=50} off.\n"
)


@dataclass
class Pilot:
    """The pilot's desk. It keeps what each command printed, and each file as it arrived."""

    project: Path
    said: list[tuple[str, str]] = field(default_factory=list)
    received: dict[Path, bytes] = field(default_factory=dict)
    lines: int = 0

    def run(self, command: str, status: int = 0) -> str:
        words = [sys.executable, "-m", "keycomp", *command.split()]
        done = subprocess.run(words, cwd=self.project, capture_output=True, text=True)
        self.said.append((command, printed := done.stdout + done.stderr))
        if done.returncode != status:
            raise RuntimeError(f"keycomp {command} ended with {done.returncode}:\n{printed}")
        return printed

    def raw(self, study: str = REGIONAL) -> Path:
        return self.project / "data" / "raw" / study

    def write(self, name: str, text: str, study: str = REGIONAL) -> None:
        """Add text to a file of the pilot's own."""
        path = self.raw(study) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as file:
            file.write(text)

    def set(self, lines: str, study: str = REGIONAL) -> None:
        self.lines += len(lines.splitlines())
        self.write("comparison.yaml", lines, study)

    def receive(self, name: str, content: bytes, study: str = REGIONAL) -> None:
        path = self.raw(study) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        self.received[path] = content

    def workbook(self, lab: str, measured: list[labs.Result], study: str = REGIONAL) -> bytes:
        return labs.filled_in(self.project / "templates" / study / f"{lab}.xlsx", lab, measured)


def agree_on_the_protocol(pilot: Pilot, study: str, stays: dict[int, str]) -> None:
    visits = (f"  - {{lab: {lab}, start: {labs.start_of(stay)}}}" for stay, lab in stays.items())
    pilot.set(_PROTOCOL.format(id=study.upper(), schedule="\n".join(visits)), study)
    pilot.run(f"template {study}")


def circulate(pilot: Pilot) -> None:
    """The first petal comes back, except for ELM's file. Then all the others arrive."""
    pilot.receive(
        "submissions/ASPEN-1.xlsx", pilot.workbook("ASPEN", labs.results("ASPEN", [0, 4]))
    )
    pilot.receive("submissions/BIRCH.xlsx", pilot.workbook("BIRCH", labs.results("BIRCH")))
    pilot.receive("submissions/CEDAR.csv", labs.cedars_file())
    pilot.run(f"status {REGIONAL} --on 2025-06-30")
    pilot.receive("submissions/ELM.xlsx", labs.elms_file())
    pilot.receive("submissions/LARCH.xlsx", labs.larchs_file())
    for lab in ("FIR", "MAPLE"):
        pilot.receive(f"submissions/{lab}.xlsx", pilot.workbook(lab, labs.results(lab)))
    first, second, third = labs.results("HAZEL")
    slipped = [first, replace(second, value=round(10 * second.value, 2)), third]
    pilot.receive("submissions/HAZEL.xlsx", pilot.workbook("HAZEL", slipped))
    # The pilot goes on filling in its own workbook.
    (pilot.raw() / "submissions/ASPEN-1.xlsx").unlink()
    del pilot.received[pilot.raw() / "submissions/ASPEN-1.xlsx"]
    pilot.receive("submissions/ASPEN.xlsx", pilot.workbook("ASPEN", labs.results("ASPEN")))
    pilot.run("check", status=1)
    pilot.set(_OWN_LAYOUTS)
    pilot.run(f"confirm {REGIONAL}")


def write_draft_a(pilot: Pilot) -> None:
    pilot.receive("earlier.csv", labs.earlier_table().encode())
    pilot.set("link: {to: DEMO-K0, results: earlier.csv, interpolate: pressure}\n")
    pilot.run("build")
    pilot.receive("submissions/HAZEL-2.xlsx", pilot.workbook("HAZEL", labs.results("HAZEL")))
    pilot.set(
        "revisions:\n  - {lab: HAZEL, date: 2025-11-03, original: submissions/HAZEL.xlsx, "
        "reason: A decimal point had slipped.}\n"
    )
    pilot.write("text/standard.after.md", PROSE)
    pilot.run("build")
    pilot.run(f"release {REGIONAL} draft-a")


def finish(pilot: Pilot) -> None:
    pilot.set("withdrawn:\n  - {lab: MAPLE, date: 2025-12-01, reason: Its balance was faulty.}\n")
    pilot.set("alternatives:\n  without FIR: {link: {labs: [ASPEN]}}\n")
    pilot.set("stage: final\n")
    pilot.run("build")
    pilot.run(f"export {REGIONAL} --to docx")
    exported = pilot.project / "reports" / REGIONAL / "report.docx"
    (pilot.project / "from-fir.docx").write_bytes(_edited(exported, "padded", "sealed wooden"))
    pilot.run(f"import {REGIONAL} from-fir.docx")
    pilot.run("build")
    pilot.run(f"release {REGIONAL} final")
    pilot.run(f"verify archive/{REGIONAL}/final.zip")


def follow_up(pilot: Pilot) -> None:
    """LARCH has found its fault, and shows that in a bilateral comparison with the pilot."""
    agree_on_the_protocol(pilot, FOLLOW_UP, {20: "ASPEN", 21: "LARCH", 22: "ASPEN"})
    for lab, stays in (("ASPEN", [20, 22]), ("LARCH", [21])):
        filled = pilot.workbook(lab, labs.results(lab, stays, mended=True), FOLLOW_UP)
        pilot.receive(f"submissions/{lab}.xlsx", filled, FOLLOW_UP)
    shutil.copy(pilot.project / "archive" / REGIONAL / "final.zip", pilot.raw(FOLLOW_UP))
    pilot.set("link: {to: DEMO-K1, results: final.zip}\n", FOLLOW_UP)
    pilot.run(f"build --study {FOLLOW_UP}")


def play(project: Path) -> Pilot:
    project.mkdir(parents=True, exist_ok=True)
    pilot = Pilot(project)
    agree_on_the_protocol(pilot, REGIONAL, dict(enumerate(labs.ROUTE)))
    for chapter in (circulate, write_draft_a, finish, follow_up):
        chapter(pilot)
    return pilot


def _edited(docx: Path, old: str, new: str) -> bytes:
    """Return the Word file after a co-author has replaced a word in it."""
    stream = io.BytesIO()
    with zipfile.ZipFile(docx) as source, zipfile.ZipFile(stream, "w") as edited:
        for name in source.namelist():
            content = source.read(name)
            is_text = name == "word/document.xml"
            edited.writestr(
                name, content.replace(old.encode(), new.encode()) if is_text else content
            )
    return stream.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an empty folder for the project")
    pilot = play(parser.parse_args().folder)
    for command, printed in pilot.said:
        print(f"$ keycomp {command}\n{printed}")
    print(f"{len(pilot.said)} commands, and {pilot.lines} lines of settings.")


if __name__ == "__main__":
    main()
