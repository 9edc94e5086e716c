from tests.reading.conftest import read, study  # noqa: F401
