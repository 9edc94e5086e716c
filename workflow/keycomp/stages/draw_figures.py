"""Draws a study's figures, each as a file of its own, and lists them for the report."""

import json

from markupsafe import escape

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.report.drawing import style
from keycomp.report.kinds import module_for
from keycomp.report.svg import to_svg


def run(study: Study) -> None:
    source = module_for(study, "source").open_source(study)
    drawn: dict[str, list[tuple[str, str]]] = {}
    with style():
        for drawing in module_for(study, "figures").draw(source):
            svg = to_svg(drawing.figure)
            drawn.setdefault(drawing.key, []).append((svg, escape(drawing.caption)))

    index: dict[str, list[dict[str, str]]] = {key: [] for key in drawn}
    for key, parts in drawn.items():
        for number, (svg, caption) in enumerate(parts, start=1):
            name = f"{key}-{number}.svg" if len(parts) > 1 else f"{key}.svg"
            write_file(study.figures / name, svg)
            index[key].append({"file": name, "caption": caption})
    write_file(study.processed / "figures.json", json.dumps(index, indent=2) + "\n")
