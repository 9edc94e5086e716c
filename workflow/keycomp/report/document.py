"""Puts a report together as one HTML page."""

import re
import tomllib
from itertools import accumulate

from markupsafe import Markup

from keycomp.core.problems import Place, Problems
from keycomp.report.assets import Assets
from keycomp.report.content import Content, ReportSection
from keycomp.report.footnotes import number_footnotes
from keycomp.report.markdown_syntax import MARKDOWN
from keycomp.report.notation import quotients_kept, raise_powers
from keycomp.report.numbering import Chapter
from keycomp.report.origins import Trace
from keycomp.report.pictures import add_picture
from keycomp.report.prose import with_prose
from keycomp.report.source import STAGES, ReportSource
from keycomp.report.styling import stylesheet
from keycomp.report.templating import TEMPLATES, Typesetter
from keycomp.report.wording import date

_LOGOS = ("logo.svg", "logo.png", "logo.jpg", "logo.jpeg")
_DRAFTS = {
    "draft-a": "This draft is confidential to the participants. "
    "Its results may change and must not be cited.",
    "draft-b": "This draft has not yet been approved. Its results may change.",
}
_SIMULATED = "The data in this report is simulated. It describes no real measurement."
_CODED = (
    "The laboratories appear under codes. "
    "Whatever else would identify one is left out or shown as […]."
)


def compose(
    source: ReportSource,
    content: Content,
    assets: Assets,
    problems: Problems,
    trace: Trace | None = None,
) -> str:
    """Return the page. It names its pictures and fonts by their URLs in `assets`."""
    typesetter = Typesetter(source, content, assets, trace)
    source.warn_of_text(problems)
    chapters = _chapters(typesetter, content, problems)
    main = [chapter for chapter in chapters if chapter.section.part != "front"]
    body = typesetter.render(
        "body.html",
        content=content,
        front=[chapter for chapter in chapters if chapter.section.part == "front"],
        main=main,
        contents=_halves(main),
        facts=_facts(source) | dict(content.cover),
        notices=[*content.notices, *_notices(source)],
        logo=_logo(source, assets, problems),
    )
    return _page(typesetter, content, body, problems)


def compose_letter(
    source: ReportSource, content: Content, assets: Assets, problems: Problems
) -> str:
    """Return a page of these sections alone, without cover, contents or prose."""
    typesetter = Typesetter(source, content, assets)
    chapters = _generated(typesetter, content)
    typesetter.numbering.resolve(chapters, [])
    body = typesetter.render("letter.html", content=content, chapters=chapters)
    return _page(typesetter, content, body, problems)


def _page(typesetter: Typesetter, content: Content, body: Markup, problems: Problems) -> str:
    body = Markup(quotients_kept(raise_powers(body)))
    # With a space at its end, WeasyPrint may break a paragraph's last line after one word.
    body = Markup(re.sub(r"(?<![ \n])[ \n]+(?=</(?:p|li|figcaption)>)", "", body))
    body = typesetter.source.vetted(body, problems)
    style = stylesheet(typesetter.source, body, typesetter.assets, problems)
    problems.raise_errors()
    return str(typesetter.render("report.html", content=content, style=style, body=body))


def _generated(typesetter: Typesetter, content: Content) -> list[Chapter]:
    add = typesetter.numbering.add_chapter
    return [add(s, typesetter.render(f"{s.name}.html", view=s.view)) for s in content.sections]


def _chapters(typesetter: Typesetter, content: Content, problems: Problems) -> list[Chapter]:
    numbering = typesetter.numbering
    references = numbering.add_chapter(ReportSection("references", "References"), "")
    chapters = [*_generated(typesetter, content), references]
    chapters.sort(key=lambda chapter: chapter.section.part == "appendix")
    own = {str(n): text for n, text in enumerate(typesetter.source.config.references, start=1)}
    bibliography = _bibliography(typesetter.source) | own
    chapters = with_prose(chapters, typesetter, bibliography, problems)

    cited = numbering.cited("".join(chapter.html for chapter in chapters))
    listed = list(dict.fromkeys([*cited, *own]))
    if listed:
        references.html += str(typesetter.macro("references")([bibliography[k] for k in listed]))
    chapters = [chapter for chapter in chapters if chapter.html.strip()]
    numbering.resolve(chapters, listed)
    number_footnotes(chapters)
    typesetter.trace.references = numbering.references(listed)
    return chapters


def _halves(chapters: list[Chapter]) -> tuple[list[Chapter], list[Chapter]]:
    """Divide the contents into two columns. CSS columns would take a sixth of the PDF's time."""
    lines = [0, *accumulate(1 + len(chapter.subsections) for chapter in chapters)]
    middle = min(range(len(lines)), key=lambda n: abs(2 * lines[n] - lines[-1] - 0.5))
    return chapters[:middle], chapters[middle:]


def _bibliography(source: ReportSource) -> dict[str, str]:
    entries = tomllib.loads((TEMPLATES / "references.toml").read_text("utf-8"))
    return {
        key: Markup(MARKDOWN.renderInline(source.redact(text))) for key, text in entries.items()
    }


def _facts(source: ReportSource) -> dict[str, str]:
    config = source.config
    return {"Status": STAGES[config.stage]} | ({"Date": date(config.date)} if config.date else {})


def _notices(source: ReportSource) -> list[str]:
    config = source.config
    said = [
        _DRAFTS.get(config.stage),
        _SIMULATED if config.simulated else "",
        _CODED if source.coded else "",
    ]
    return list(filter(None, [config.notice, *said]))


def _logo(source: ReportSource, assets: Assets, problems: Problems) -> str:
    """Return the URL of the logo. A coded report has none, as it would show who the pilot is."""
    names = [file.removeprefix("text/") for file in source.study.inputs("text")]
    for name in names:
        if name.lower() in _LOGOS and not source.coded:
            with problems.collecting():
                return add_picture(source, name, Place(f"text/{name}"), assets, problems)
    return ""
