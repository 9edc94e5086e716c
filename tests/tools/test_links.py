"""Every link of the manual leads somewhere, and so does every page that the code names."""

import re

import pytest

from tests.studies import ROOT

PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("data/raw/*/README.md")])


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(folder, link):
    path, _, anchor = link.partition("#")
    target = folder / path
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_each_link_resolves(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    full = (page.name + link if link.startswith("#") else link for link in links)
    assert [link for link in full if not resolves(page.parent, link)] == []


def test_the_readme_lists_every_page():
    readme = prose(ROOT / "README.md")
    assert [p.name for p in ROOT.glob("docs/*.md") if f"(docs/{p.name})" not in readme] == []


def test_each_page_that_the_package_names_exists():
    endings = {".py", ".toml", ".html", ".smk", ".yaml", ".md"}
    files = (file for file in (ROOT / "workflow").rglob("*") if file.suffix in endings)
    pattern = r"docs/[\w-]+\.md(?:#[\w-]+)?"
    named = {link for file in files for link in re.findall(pattern, file.read_text("utf-8"))}
    assert named
    assert [link for link in named if not resolves(ROOT, link)] == []
