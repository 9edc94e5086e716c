"""From submissions to everything under reports/, with the real sections and figures."""

import html
import re
from importlib import import_module
from io import BytesIO
from zipfile import ZipFile

import pandas as pd
import yaml
from pypdf import PdfReader

from keycomp.core.layout import Study

STAGES = (
    *("ingest_inputs", "assess_stability", "compute_deviations", "compute_reference"),
    *("compute_equivalence", "compare_methods", "draw_figures", "write_workbook", "render_report"),
)


def build(project, labs, **settings):
    """One laboratory measures each month, and the first again at the end."""
    study = Study(project, "demo")
    (study.raw / "submissions").mkdir(parents=True)
    settings |= {"format": 1, "id": "DEMO", "pilot": labs[0], "points": {"pressure": "kPa"}}
    settings |= {"measurand": {"name": "correction", "unit": "Pa"}}
    study.settings_file.write_text(yaml.safe_dump(settings), "utf-8")
    rows = [
        (lab, pressure, 0.13 * month, 0.2, f"2017-{month:02}-23")
        for month, lab in enumerate([*labs, labs[0]], start=1)
        for pressure in (10, 20)
    ]
    table = pd.DataFrame(rows, columns=["lab", "pressure", "value", "u", "date"])
    table.to_csv(study.raw / "submissions" / "sent by mail.csv", index=False)
    for stage in STAGES:
        import_module(f"keycomp.stages.{stage}").run(study)
    return study


def circulated(study):
    """All the text of each output, with the PDF's attachments and metadata."""
    pdf = PdfReader(study.reports / "report.pdf")
    with ZipFile(BytesIO((study.reports / "results.xlsx").read_bytes())) as book:
        workbook = "".join(book.read(name).decode() for name in book.namelist())
    page = re.sub('base64,[^")]*', "", (study.reports / "report.html").read_text("utf-8"))
    figures = (path.name + path.read_text("utf-8") for path in study.figures.iterdir())
    attachments = (name + file.decode() for name, (file,) in pdf.attachments.items())
    return {
        "pages": "".join(page.extract_text() for page in pdf.pages),
        "metadata": f"{pdf.metadata}{pdf.outline}{pdf.root_object['/Metadata'].get_data()}",
        "attachments": "".join(attachments),
        "workbook": html.unescape(workbook),
        "html": page,
        "figures": html.unescape("".join(figures)),
    }


def test_nothing_in_a_coded_report_identifies_a_laboratory(tmp_path):
    labs = ["QUINCE", "MEDLAR", "SLOE", "DAMSON"]
    study = build(
        tmp_path,
        labs,
        coded=True,
        code_key="bramble",
        title="Pressure, piloted by Quince",
        authors=["The Zephyr team"],
        references=["Medlar's protocol."],
        participants={lab: {} for lab in labs}
        | {"SLOE": {"name": "Blackthorn Institute", "economy": "Hedgeland"}},
        reference={"exclude": [{"lab": "SLOE", "reason": "The Blackthorn Institute had a leak."}]},
        withdrawn=[{"lab": "DAMSON", "date": "2017-09-23", "reason": "Damson asked for it."}],
    )
    secrets = (
        "bramble|quince|medlar|sloe|damson|zephyr|blackthorn|hedgeland|by mail|(?<![\\d.])2017"
    )
    outputs = circulated(study)
    assert {name: re.findall(secrets, text.lower()) for name, text in outputs.items()} == {
        name: [] for name in outputs
    }
    assert all("Lab" in text for name, text in outputs.items() if name != "metadata")


def test_odd_names_appear_as_typed(tmp_path):
    names = ["<b>R&D</b>", "=1+1", "$x^$", "{{7*7}}"]
    outputs = circulated(build(tmp_path, names, title="Pressure"))
    assert "<b>R&" not in outputs["html"]
    outputs["html"] = html.unescape(outputs["html"])
    for output in ("pages", "workbook", "html", "figures"):
        assert [name for name in names if name not in outputs[output]] == [], output
