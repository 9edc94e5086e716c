import pytest

from keycomp.comparison.inputs.submissions import read_submissions
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from tests.reading.kit import Read, comparison


@pytest.fixture
def study(tmp_path):
    study = Study(tmp_path, "s")
    (study.raw / "submissions").mkdir(parents=True)
    return study


@pytest.fixture
def read(study):
    """Reads one file, or several by name, under the settings given as keywords."""

    def read(files, /, **settings):
        if not isinstance(files, dict):
            is_workbook = isinstance(files, bytes) and files.startswith(b"PK")
            files = {"a.xlsx" if is_workbook else "a.csv": files}
        for name, content in files.items():
            path = study.raw / "submissions" / name
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        problems = Problems()
        return Read(read_submissions(study, comparison(**settings), problems), problems)

    return read
