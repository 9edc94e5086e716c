"""Whether others' validators accept what keycomp writes. Run it by `make validate`.

veraPDF checks reports/*/report.pdf, and a report with a PNG logo and pictures, against PDF/A-3b.
roc-validator checks a release of that report against RO-Crate 1.1. Each also gets a file that was
spoilt on purpose, and must refuse it.
"""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from keycomp.archive.crate import CRATE
from keycomp.core.layout import Study

HERE = Path(__file__).parent
EXAMPLE = "gas-flow-bilateral"

Check = tuple[str, list[str | Path], bool]
"""What is checked, the validator's command, and whether it should pass."""


def illustrated(project: Path) -> Study:
    """A built and released copy of an example, with a picture of each kind."""
    study = Study(project, EXAMPLE)
    shutil.copytree(Study(HERE.parent, EXAMPLE).raw, study.raw)
    (text := study.raw / "text").mkdir(exist_ok=True)
    shades = Image.radial_gradient("L")
    Image.merge("RGBA", [shades] * 4).save(text / "logo.png")
    shades.convert("CMYK").save(text / "print.jpg")
    shades.convert("I;16").save(text / "scan.png")
    (text / "abstract.after.md").write_text("![A.](print.jpg)\n\n![B.](scan.png)", "utf-8")
    for command in ["build"], ["release", EXAMPLE, "final"]:
        keycomp = [sys.executable, "-m", "keycomp", *command]
        subprocess.run(keycomp, cwd=project, check=True, stdout=subprocess.DEVNULL)
    return study


def checks(validators: Path, scratch: Path) -> Iterator[Check]:
    java = f"JAVACMD={validators / 'bin/java'}"
    vera = ["env", java, validators / "bin/verapdf", "--flavour=3b", "--format=text", "--verbose"]
    for pdf in sorted(Path().glob("reports/*/report.pdf")):
        yield f"veraPDF | {pdf.parent.name}", [*vera, pdf], True

    study = illustrated(scratch)
    pdf = study.reports / "report.pdf"
    yield "veraPDF | a report with a PNG logo and pictures", [*vera, pdf], True
    pdf.write_bytes(pdf.read_bytes().replace(b"/Interpolate false", b"/Interpolate true "))
    yield "veraPDF | the same, with its pictures marked for interpolation", [*vera, pdf], False

    shutil.unpack_archive(study.release("final"), crate := scratch / "crate")
    roc = [validators / "bin/python", HERE / "ro_crate.py", crate]
    yield "roc-validator | a release", roc, True
    metadata = json.loads((crate / CRATE).read_bytes())
    for entity in metadata["@graph"]:
        entity.pop("description", None)
    (crate / CRATE).write_text(json.dumps(metadata), "utf-8")
    yield "roc-validator | the same, without its description", roc, False


def main(validators: str) -> int:
    lines, wrong = ["| validator | file | outcome |", "| --- | --- | --- |"], False
    with TemporaryDirectory() as scratch:
        for what, command, valid in checks(Path(validators), Path(scratch)):
            done = subprocess.run(command, capture_output=True, text=True)
            # A validator that fails to start names no rule.
            expected = not done.returncode if valid else bool(done.returncode and done.stdout)
            if not expected:
                wrong = True
                print(done.stdout + done.stderr, file=sys.stderr)
            outcome = "passes" if valid else "refused"
            lines.append(f"| {what} | {outcome if expected else 'NOT AS EXPECTED'} |")
    print("\n".join(lines))
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
