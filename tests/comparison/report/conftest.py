from tests.report.conftest import make_sample, sample  # noqa: F401
