"""Makes the frozen samples of the present format: python -m tests.archive.freeze

Run it before a new format is first published. After that, its samples are never made again.
"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.settings import FORMAT
from tests.archive.test_frozen import FROZEN, STUDIES, results_of
from tests.pipeline.projects import KEYCOMP, ROOT, edit, new_study, succeed


def freeze_archive(project):
    study = new_study(project)
    edit(study.settings_file, "format: 1", f"format: {FORMAT}")
    succeed([*KEYCOMP, "build"], project)
    succeed([*KEYCOMP, "release", study.name, "final"], project)
    write_file(FROZEN / f"format-{FORMAT}.zip", study.release("final").read_bytes())


def freeze_studies(project):
    """Examples, filled-in workbooks included, with the results that they gave."""
    for name in STUDIES[FORMAT]:
        study = Study(project, name)
        shutil.copytree(Study(ROOT, name).raw, study.raw)
        write_file(project / f"{name}.csv", results_of(study).to_csv(index=False))
    shutil.rmtree(project / "data/processed")
    shutil.make_archive(str(FROZEN / f"studies-{FORMAT}"), "zip", project)


if __name__ == "__main__":
    for freeze in (freeze_archive, freeze_studies):
        with TemporaryDirectory() as folder:
            freeze(Path(folder))
