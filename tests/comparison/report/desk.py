"""A study of four laboratories whose values can be told apart in any output."""

from io import BytesIO
from zipfile import ZipFile

from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.source import open_source
from keycomp.report.workbook import workbook
from tests.studies import loaded, write_study

HEADER = "lab,pressure,artefact,value,u\n"
OTHERS = HEADER + "".join(
    f"{lab},{pressure},{artefact},{value + pressure / 1000:.2f},0.3\n"
    for lab, value in (("P", 5.1), ("Birch", 5.2), ("Cedar", 5.4))
    for pressure in (10, 20)
    for artefact in "XY"
)
DOGWOOD = HEADER + "".join(
    f"Dogwood,{row},0.3\n" for row in ("10,X,6.1771", "10,Y,6.2772", "20,X,6.3773", "20,Y,6.4774")
)


def evaluated_study(project, files=None, others=OTHERS, **settings):
    files = {"submissions/Dogwood.csv": DOGWOOD} | (files or {})
    files = {name: content for name, content in files.items() if content is not None}
    settings = {"format": 2, "points": {"pressure": "kPa"}} | settings
    study = write_study(project, others, files, **settings)
    config, inputs = loaded(study)
    processed = ProcessedComparison(study)
    processed.write_settings(config)
    processed.write(evaluate_study(config, inputs))
    return study


def source_of(project, files=None, **settings):
    return open_source(evaluated_study(project, files, **settings))


def circulated_text(source):
    """The workbook and the attachments. The pages print from the same tables."""
    with ZipFile(BytesIO(workbook(source))) as book:
        parts = [book.read(name) for name in book.namelist()]
    return b"".join([*parts, *(file.content for file in source.attachments())]).decode()
