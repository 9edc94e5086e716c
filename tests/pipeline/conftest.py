from tests.pipeline.projects import built, reference_build  # noqa: F401
