"""The style of a report: ours, the fonts its text needs, and the pilot's stylesheet."""

import unicodedata
from collections.abc import Iterable
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

import tinycss2
from fontTools.ttLib import TTFont
from markupsafe import Markup
from tinycss2.ast import URLToken
from tinycss2.serializer import serialize_string_value

from keycomp.core.problems import Place, Problems
from keycomp.report.assets import Assets
from keycomp.report.fonts import FALLBACK_FACES, TEXT_FACES, Face, advances, is_visible
from keycomp.report.notation import plain
from keycomp.report.pictures import add_picture, read_file
from keycomp.report.source import ReportSource
from keycomp.report.table_layout import padding_rules
from keycomp.report.templating import TEMPLATES

STYLESHEET = "text/style.css"
FONT_FOLDER = "text/fonts"
_FONT_FILES = (".ttf", ".otf", ".ttc", ".woff", ".woff2")


def stylesheet(source: ReportSource, body: Markup, assets: Assets, problems: Problems) -> Markup:
    own = _pilots_stylesheet(source, assets, problems)
    characters = set(plain(body) + assets.svg_text() + own)
    fonts = _font_rules(source, characters, assets, problems)
    css = fonts + (TEMPLATES / "report.css").read_text("utf-8") + padding_rules(body) + own
    # In a page, this is the only way out of a <style>.
    return Markup(css.replace("</", "<\\/"))


def _font_rules(
    source: ReportSource, characters: set[str], assets: Assets, problems: Problems
) -> str:
    """Return the CSS for the fonts, in the order: ours, the pilot's, DejaVu."""
    files = [(face, face.path.read_bytes()) for face in TEXT_FACES]
    lacking = set(filter(is_visible, characters)) - advances(TEXT_FACES[0].path).keys()
    for name in source.study.inputs(FONT_FOLDER):
        if name.lower().endswith(_FONT_FILES):
            family = source.conceal(PurePosixPath(name).stem)
            face = Face(family, source.study.input(name))
            try:
                lacking -= advances(face.path).keys()
                files.append((face, _subset(face, characters)))
            except Exception:  # fontTools has no error of its own for a damaged file
                fix = "Replace it with a TrueType or OpenType font."
                problems.error(Place(name), "This file cannot be read as a font.", fix)
    for face in FALLBACK_FACES:
        if lacking and not lacking.isdisjoint(advances(face.path)):
            files.append((face, face.path.read_bytes()))
            lacking -= advances(face.path).keys()
    if lacking:
        _report_missing(sorted(lacking), problems)

    families = ", ".join(dict.fromkeys(_quoted(face.family) for face, _ in files))
    rules = (
        f"@font-face {{ font-family: {_quoted(face.family)}; "
        f"font-style: {'italic' if face.italic else 'normal'}; "
        f"font-weight: {600 if face.bold else 400}; src: url({assets.add(file, 'font/ttf')}) }}\n"
        for face, file in files
    )
    return f"{''.join(rules)}:root {{ --fonts: {families}, serif }}\n"


def _quoted(text: str) -> str:
    return f'"{serialize_string_value(text)}"'


def _subset(face: Face, characters: set[str]) -> bytes:
    """Return a font with only the glyphs in use. One for Chinese would add 20 MB to the page."""
    from fontTools.subset import Options, Subsetter

    subsetter = Subsetter(Options(layout_features=["*"], notdef_outline=True))
    subsetter.populate(unicodes={*map(ord, characters), *range(0x20, 0x7F)})
    with TTFont(face.path, fontNumber=0, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.flavor = None
        font.save(saved := BytesIO())
    return saved.getvalue()


def _report_missing(characters: list[str], problems: Problems) -> None:
    shown = [f"{c} (U+{ord(c):04X} {unicodedata.name(c, '')}".rstrip() + ")" for c in characters]
    more = f" and {len(shown) - 5} more: {''.join(characters[5:])}" if shown[5:] else ""
    found = f"No font has a glyph for {', '.join(shown[:5])}{more}. The PDF shows a box there."
    fix = "Put a .ttf or .otf font that has it, such as one of the Noto fonts, into this folder."
    problems.warn(Place(f"{FONT_FOLDER}/"), found, fix)


def _pilots_stylesheet(source: ReportSource, assets: Assets, problems: Problems) -> str:
    if STYLESHEET not in source.study.inputs("text"):
        return ""
    content = read_file(source, "style.css", Place(STYLESHEET))
    rules, _ = tinycss2.parse_stylesheet_bytes(content, skip_comments=True)
    css = tinycss2.serialize(_localised(rules, source, assets, problems))
    if source.reveals(css):
        found = "This stylesheet names a laboratory, and the report is coded."
        problems.error(Place(STYLESHEET), found, "Take the name out while the report is coded.")
    return css


def _localised(
    nodes: Iterable[Any], source: ReportSource, assets: Assets, problems: Problems
) -> list:
    """Return the nodes of a stylesheet, with the files that they name turned into assets."""
    kept = []
    for node in nodes:
        place = Place(STYLESHEET, cell=f"line {node.source_line}")
        if node.type == "error":
            problems.error(place, f"This is not valid CSS ({node.message}).", "Correct it.")
        elif node.type == "at-rule" and node.lower_at_keyword == "import":
            problems.error(place, "A report fetches nothing.", "Copy the imported rules here.")
        elif node.type == "url" or (node.type == "function" and node.lower_name == "url"):
            parts = [node] if node.type == "url" else node.arguments
            name = unquote("".join(p.value for p in parts if p.type in {"url", "string"}))
            with problems.collecting():
                if name.lower().endswith(_FONT_FILES):
                    url = assets.add(read_file(source, name, place), "font/ttf")
                else:
                    url = add_picture(source, name, place, assets, problems)
                kept.append(URLToken(node.source_line, node.source_column, url, f"url({url})"))
        else:
            for part in ("prelude", "content", "arguments"):
                if children := getattr(node, part, None):
                    setattr(node, part, _localised(children, source, assets, problems))
            kept.append(node)
    return kept
