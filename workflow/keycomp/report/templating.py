"""The Jinja environment, and the functions with which a section template builds its items."""

import json
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from types import CodeType

from jinja2 import BytecodeCache, Environment, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket
from markupsafe import Markup

from keycomp.report import notation, numbers, wording
from keycomp.report.assets import Assets
from keycomp.report.columns import Column
from keycomp.report.content import Content
from keycomp.report.equations import own_equation_svg
from keycomp.report.figure_files import unmarked
from keycomp.report.numbering import Numbering, anchor, tag
from keycomp.report.origins import Trace
from keycomp.report.prose_files import file_for_lab, files_of_lab
from keycomp.report.source import ReportSource
from keycomp.report.table_layout import table_blocks
from keycomp.report.tables import Rows, TableGrid, matrix_table, plain_table

TEMPLATES = Path(__file__).with_name("templates")

_HELPERS: Sequence[Callable[..., str]] = (
    *(numbers.uncertainty, numbers.value, numbers.plus_minus),
    *(numbers.fixed, numbers.significant, numbers.number),
    *(notation.sym, notation.unit_text, notation.quantity, notation.header),
    *(wording.listing, wording.plural, wording.count, wording.span),
    *(wording.date, wording.date_span, wording.sentence),
)

Caller = Callable[[], Markup] | None
"""The body of a `{% call %}` block."""


class Typesetter:
    """Renders the templates of one report, and collects their numbered items."""

    def __init__(
        self, source: ReportSource, content: Content, assets: Assets, trace: Trace | None = None
    ) -> None:
        self.source, self.assets, self.trace = source, assets, trace or Trace()
        self.numbering = Numbering()
        # The items that are printed only if some text refers to them, such as `table:pairwise`.
        self.spare: set[str] = set()
        # The laboratories whose prose the templates have asked for.
        self.labs: list[str] = []
        index = source.study.processed / "figures.json"
        self._figures = json.loads(index.read_bytes()) if index.exists() else {}
        self.environment = _environment(content.folder)
        self.environment.globals |= {helper.__name__: helper for helper in _HELPERS}
        self.environment.globals |= {
            "source": source,
            "config": source.config,
            "figures": self._figures,
            "column": Column,
            "table": self.table,
            "matrix": self.matrix,
            "figure": self.figure,
            "equation": self.equation,
            "heading": self.numbering.add_heading,
            "lab_prose": self.lab_prose,
            "ref": partial(tag, "ref"),
            "cite": lambda *keys: tag("cite", ",".join(keys)),
            **content.variables,
        }

    def render(self, template: str, **variables: object) -> Markup:
        return Markup(self.environment.get_template(template).render(variables))

    def table(
        self,
        key: str,
        frame: Rows,
        columns: Sequence[Column],
        caption: str = "",
        note: str = "",
        stub: int = 1,
        spare: bool = False,
        caller: Caller = None,
    ) -> Markup:
        grid = partial(plain_table, frame, columns, stub)
        return self._table(key, grid, caller() if caller else caption, note, spare)

    def matrix(
        self,
        key: str,
        frame: Rows,
        rows: Column | Sequence[Column],
        across: Column,
        cells: Column | Sequence[Column],
        caption: str = "",
        note: str = "",
        spare: bool = False,
        caller: Caller = None,
    ) -> Markup:
        grid = partial(
            matrix_table, frame, _several(rows), across, _several(cells), self.source.order
        )
        return self._table(key, grid, caller() if caller else caption, note, spare)

    def figure(
        self, key: str, caption: str = "", spare: bool = False, caller: Caller = None
    ) -> Markup:
        """Place every drawing of that key."""
        if spare:
            self.spare.add(f"figure:{key}")
        caption = caller() if caller else caption
        parts = []
        for drawing in self._figures[key]:
            svg = unmarked((self.source.study.figures / drawing["file"]).read_text("utf-8"))
            full = Markup("{} {}").format(caption, Markup(drawing["caption"])).strip()
            parts.append(partial(self.macro("figure"), self.assets.add_drawing(svg), full))
        return self.numbering.add(f"figure:{key}", *parts)

    def equation(self, key: str, latex: str = "", caller: Caller = None) -> Markup:
        latex = " ".join((caller().unescape() if caller else latex).split())
        url = self.assets.add_drawing(own_equation_svg(latex), inline=False)
        return self.numbering.add(f"equation:{key}", partial(self.macro("equation"), url, latex))

    def lab_prose(self, lab: str, heading: str = "") -> Markup:
        """Place the text of text/labs/LAB.md, if there is one.

        `heading` is the key of the laboratory's subsection. A paragraph that a co-author adds
        there in Word goes into that file.
        """
        self.labs.append(lab)
        if heading and not self.source.coded:
            self.trace.labs[anchor(f"section:{heading}")] = file_for_lab(self.source, lab)
        return tag("lab", str(len(self.labs) - 1)) if files_of_lab(self.source, lab) else Markup()

    def macro(self, name: str) -> Callable[..., Markup]:
        return getattr(self.environment.get_template("items.html").module, name)

    def _table(
        self, key: str, grid: Callable[[], TableGrid], caption: str, note: str, spare: bool
    ) -> Markup:
        """Register a table. It is laid out only if it is printed."""
        blocks = cache(lambda: table_blocks(grid()))

        def render(number: str, place: str) -> Markup:
            return self.macro("table")(blocks(), caption, note, number, place)

        if spare:
            self.spare.add(f"table:{key}")
        return self.numbering.add(f"table:{key}", render)


def _several(columns: Column | Sequence[Column]) -> Sequence[Column]:
    return [columns] if isinstance(columns, Column) else columns


class _CompiledTemplates(BytecodeCache):
    """Keeps compiled templates in memory, for all the pages that this process or its forks make."""

    def __init__(self) -> None:
        self._code: dict[tuple[str, str], CodeType | None] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key, bucket.checksum] = bucket.code


_COMPILED = _CompiledTemplates()


def compile_templates(folder: Path) -> None:
    """Compile the templates of one kind of report before they are needed."""
    environment = _environment(folder)
    for path in (*TEMPLATES.glob("*.html"), *folder.glob("*.html")):
        environment.get_template(path.name)


def _environment(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        bytecode_cache=_COMPILED,
        optimized=False,  # each template runs once
    )
    environment.filters |= {"capfirst": wording.capfirst, "units_kept": notation.units_kept}
    return environment
