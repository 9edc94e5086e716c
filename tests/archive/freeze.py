"""Makes the frozen samples of the present format: python -m tests.archive.freeze

Run it once for each new format. A sample that a published version made is never made again.
"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.archive.crate import FORMAT
from keycomp.core.files import write_file
from keycomp.core.layout import studies
from tests.archive.test_frozen import results_of
from tests.pipeline.projects import KEYCOMP, ROOT, new_study, succeed

FROZEN = ROOT / "tests/frozen"


def freeze_archive(project):
    study = new_study(project)
    succeed([*KEYCOMP, "build"], project)
    succeed([*KEYCOMP, "release", study.name, "final"], project)
    write_file(FROZEN / f"format-{FORMAT}.zip", study.release("final").read_bytes())


def freeze_studies(project):
    """The examples, filled-in workbooks included, with the results that they gave."""
    shutil.copytree(ROOT / "data/raw", project / "data/raw")
    for study in studies(project):
        write_file(project / f"{study.name}.csv", results_of(study).to_csv(index=False))
    shutil.rmtree(project / "data/processed")
    shutil.make_archive(str(FROZEN / f"studies-{FORMAT}"), "zip", project)


if __name__ == "__main__":
    for freeze in (freeze_archive, freeze_studies):
        with TemporaryDirectory() as folder:
            freeze(Path(folder))
