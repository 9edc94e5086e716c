"""The way back from Word. Most tests edit the paragraphs as read, which spares them pandoc."""

import shutil
import subprocess
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import pytest

from keycomp.core.problems import InputError, Problems
from keycomp.report.content import Content, ReportSection
from keycomp.report.markdown_syntax import MARKDOWN
from keycomp.report.word.docx import to_docx
from keycomp.report.word.exports import Export
from keycomp.report.word.importing import import_edits
from keycomp.report.word.pandoc import pandoc
from keycomp.report.word.paragraphs import NOTE_END, NOTE_START, Paragraph, WordText
from keycomp.report.word.review import Review
from tests.report.conftest import Sample

GENERATED = "The three laboratories agree with the reference value at both points."
TEMPLATES = {
    "method": f"<p>{GENERATED}</p><p>Nothing was corrected for drift.</p>",
    "results": """<p>See {{ ref("table:d") }}.</p>
{{ table("d", source["equivalence"][:3], [column("lab"), column("d", u="U")], "Deviations.") }}""",
    "appendix": """{% for lab in source.labs[:2] %}
{{ heading("lab-%d" % loop.index, lab) }}<p>Details of {{ lab }}.</p>
{{ lab_prose(lab, "lab-%d" % loop.index) }}
{% endfor %}""",
}
D = "{equivalence.d lab=North pressure=10}"
OWN = "text/results.after.md"
PROSE = {
    OWN: f"""\
## The rig

At first sight, North lies {D} from the
reference value ({{table:d}}). Its rig is _old_.[^age] It has {{symbol u_lab}} and $A_0 / p$.

$$p = \\frac{{m g}}{{A}}$$ {{#eq:p}}

1. Unpack the weight.
2. Leave it overnight.
   1. In the dark.
   2. In the cold.
3. Weigh it.

| Part | Size |
|-|-|
| Piston | 1.5 |

![A plan of the rig.](plan.svg)

Thanks go to {{labs}}, and to [the maker](https://example.org). See {{section:the-rig}}.

[^age]: It was built for {{lab_count}} laboratories.
""",
    "text/labs/North.md": "It stands in a cellar.\n",
}
PLAN = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><g/></svg>'


def exported(project, prose, **settings):
    sample = Sample.create(project, **settings)
    for name, text in {**prose, "text/plan.svg": PLAN}.items():
        sample.write(name, text)
    page = sample.compose(**TEMPLATES)
    sample.page = sample.assets.embed(page)
    sample.docx = to_docx(sample.page, sample.problems, pictures=False)
    sections = [
        ReportSection(name, name.capitalize(), "appendix" if name == "appendix" else "body")
        for name in TEMPLATES
    ]
    content = Content("Report on a comparison", project / "templates", sections)
    codes = {"North": "Lab 3", "East": "Lab 2", "South": "Lab 1"}
    sample.export = Export.of(sample.source, content, codes)
    sample.export.save(sample.study, sample.docx)
    sample.paragraphs = WordText.read(sample.docx, "report.docx", "accept").paragraphs
    return sample


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return exported(tmp_path_factory.mktemp("project"), PROSE)


def reviewed(sample, *changes, files=None):
    """Review a file in which each (old, new) is replaced. A list of paragraphs follows `old`."""
    paragraphs = [replace(p, text=p.text.replace("\u00a0", " ")) for p in sample.paragraphs]
    for old, new in changes:
        (n,) = (n for n, paragraph in enumerate(paragraphs) if old in paragraph.text)
        if isinstance(new, str):
            paragraphs[n] = replace(paragraphs[n], text=paragraphs[n].text.replace(old, new))
        elif new is None:
            del paragraphs[n]
        else:
            paragraphs[n + 1 : n + 1] = [Paragraph(p) if isinstance(p, str) else p for p in new]
    review = Review(sample.export, paragraphs, files or sample.export.files)
    return review.changed_files(), [remark.kind for remark in review.remarks]


def test_an_untouched_file_changes_nothing(original):
    assert reviewed(original) == ({}, [])


@pytest.mark.parametrize(
    ("old", "new", "typed", "retyped"),
    [
        ("At first sight", "After a *careful* check", "At first sight", "After a *careful* check"),
        ("lies −0.86 Pa from", "is only −0.86 Pa off", f"lies {D} from", f"is only {D} off"),
        (
            "At first sight, North lies −0.86 Pa from",
            "With −0.86 Pa, at first sight, North lies far from",
            f"At first sight, North lies {D} from",
            f"With {D}, at first sight, North lies far from",
        ),
        (
            "Its rig",
            "As Section 2.1 says, its rig",
            "Its rig",
            "As {section:the-rig} says, its rig",
        ),
        ("Its rig", "In Table 1 of [7], its rig", "Its rig", "In Table 1 of [7], its rig"),
        ("At first sight", r"For \$5 or \{x}", "At first sight", r"For \$5 or \{x}"),
        ("It has", f"It{NOTE_START}New.{NOTE_END} has", "It has", "It^[New.] has"),
    ],
)
def test_an_edit_of_the_pilots_words_keeps_everything_else_as_typed(
    original, old, new, typed, retyped
):
    wanted = PROSE[OWN].replace(typed, retyped).replace("_old_", "*old*")
    assert reviewed(original, (old, new)) == ({OWN: wanted}, ["taken"])


@pytest.mark.parametrize(
    ("old", "new", "typed", "retyped"),
    [
        ("was built", "was made", "was built", "was made"),
        ("In the dark", "In a box", "In the dark", "In a box"),
        ("A plan", "A sketch", "A plan", "A sketch"),
        ("Piston", "Cylinder", "Piston", "Cylinder"),
        ("{A}", "{2A}", r"\frac{m g}{A}", r"\frac{mg}{2A}"),
        ("Thanks go", "We are grateful", "Thanks go", "We are grateful"),
        ("Weigh it", None, "\n3. Weigh it.", ""),
        ("Weigh it", [Paragraph("Pack it.", "4. ", "item")], "Weigh it.", "Weigh it.\n4. Pack it."),
        ("Piston", [Paragraph("| Mass | 2 |", kind="row")], "1.5 |", "1.5 |\n| Mass | 2 |"),
        ("At first", ["One.", "2. Two."], " / p$.", " / p$.\n\nOne.\n\n2\\. Two."),
    ],
)
def test_every_part_of_the_prose_can_be_edited(original, old, new, typed, retyped):
    files, kinds = reviewed(original, (old, new))
    assert files == {OWN: PROSE[OWN].replace(typed, retyped)}
    assert set(kinds) == {"taken"}


def test_references_follow_a_new_title(original):
    files, _ = reviewed(original, ("2.1 The rig", "2.1 The old rig"))
    assert files[OWN] == PROSE[OWN].replace("The rig", "The old rig").replace(
        "the-rig", "the-old-rig"
    )


def test_a_split_paragraph_takes_its_placeholders_along(original):
    files, kinds = reviewed(
        original,
        (", North lies −0.86 Pa from the reference value (Table 1).", " all is well."),
        ("all is well", ["North is −0.86 Pa away, as Table 1 shows, and East 0.14 Pa."]),
    )
    assert f"\n\nNorth is {D} away, as {{table:d}} shows, and East 0.14 Pa.\n\n" in files[OWN]
    assert kinds == ["taken", "taken", "plain-numbers"]


def test_an_overwritten_value_stays_live_and_is_listed(original):
    files, kinds = reviewed(original, ("lies −0.86 Pa", "is about −0.9 Pa"))
    assert f"North is about {D} from" in files[OWN]
    assert kinds == ["overwritten", "taken"]


def test_a_deleted_paragraph_takes_its_footnote_along(original):
    files, kinds = reviewed(original, ("At first", None))
    assert files[OWN].startswith("## The rig\n\n$$p")
    assert files[OWN].endswith("{section:the-rig}.\n")
    assert kinds == ["taken", *["value-removed"] * 3]


@pytest.mark.parametrize(
    ("changes", "kinds"),
    [
        ([("−0.86 Pa", "−860 mPa")], ["half-changed"]),
        ([("North, East and South", "North and South")], ["half-changed"]),
        ([("agree with", "nearly agree with")], ["sentence"]),
        ([(GENERATED, "All is fine, to 0.3 Pa.")], ["sentence"]),
        ([("Nothing was", None)], ["sentence"]),
        ([(" at both points.", ""), ("The three", ["at both points."])], ["sentence", "sentence"]),
        ([("Thanks go", [GENERATED])], ["sentence"]),
        ([("Thanks go", f"{GENERATED} Thanks go")], ["sentence"]),
        ([("| 1.14", "| 1.15")], ["table"]),
        ([("| 1.14", [Paragraph("| West | 2 |", kind="row")])], ["table"]),
        ([("Gas pressure", "Oil pressure")], ["cover"]),
        ([("Weigh it", "[struck out: Weigh] it")], ["by-hand"]),
        ([("Thanks go", ["[picture]"])], ["by-hand"]),
    ],
)
def test_nothing_that_follows_the_data_is_frozen(original, changes, kinds):
    assert reviewed(original, *changes) == ({}, kinds)


@pytest.mark.parametrize(
    ("after", "file", "text", "kinds"),
    [
        ("1 Method", "text/method.before.md", "New.\n", []),
        ("Nothing was", "text/method.after.md", "New.\n", []),
        ("The three", "text/method.after.md", "New.\n", ["placed-below"]),
        ("| 1.14", OWN, f"New.\n\n{PROSE[OWN]}", []),
        ("cellar", "text/labs/North.md", "It stands in a cellar.\n\nNew.\n", []),
        ("Details of East", "text/labs/East.md", "New.\n", []),
    ],
)
def test_a_new_paragraph_goes_into_its_section(original, after, file, text, kinds):
    assert reviewed(original, (after, ["New."])) == ({file: text}, ["taken", *kinds])


def test_a_new_title_starts_a_section(original):
    files, _ = reviewed(
        original, ("Nothing was", [Paragraph("2 Thanks", "# ", "heading"), "To all."])
    )
    assert files == {"text/method.next.md": "# Thanks\n\nTo all.\n"}


def test_two_co_authors_are_merged_unless_they_edit_one_sentence(original):
    first = [("At first sight", "Clearly"), ("Nothing was", ["From Ann."])]
    files = PROSE | reviewed(original, *first)[0]
    assert reviewed(original, *first, files=files) == ({}, [])

    second = [("It has", "It also has"), ("Nothing was", ["Bob adds this."])]
    both, kinds = reviewed(original, *second, files=files)
    assert both[OWN] == files[OWN].replace("It has", "It also has")
    assert both["text/method.after.md"] == "From Ann.\n\nBob adds this.\n"
    assert kinds == ["taken", "taken", "merged"]
    assert reviewed(original, *first, files=files | both) == ({}, [])

    assert reviewed(original, ("At first sight", "Maybe"), files=files) == ({}, ["conflict"])
    assert reviewed(original, ("At first sight", None), files=files) == ({}, ["conflict"])
    assert reviewed(original, ("Nothing was", ["From Ann too."]), files=files) == ({}, ["conflict"])


def test_an_edit_of_prose_that_the_pilot_has_removed_is_a_conflict(original):
    files = {OWN: PROSE[OWN]}
    assert reviewed(original, ("cellar", "loft"), files=files) == ({}, ["conflict"])
    assert reviewed(original, ("cellar.", "cellar. It is dry."), files=files) == ({}, ["conflict"])


def test_a_coded_report_gets_its_names_back(tmp_path):
    typed = "North measured on 2024-03-04, as [its site](https://north.example) says.\n"
    sample = exported(tmp_path, {OWN: typed}, coded=True, code_key="a long secret key")
    with ZipFile(BytesIO(sample.docx)) as docx:
        content = b"".join(map(docx.read, docx.namelist())).lower()
    assert b"north" not in content
    assert b"results.after" not in content
    files, _ = reviewed(sample, ("measured", "and Lab 1 weighed"))
    assert files == {OWN: typed.replace("measured", "and South weighed")}


@pytest.fixture
def study(original, tmp_path):
    shutil.copytree(original.study.project, tmp_path / "project")
    return replace(original.study, project=tmp_path / "project")


def edited_file(original, path, *replacements):
    """Save the exported file with a tracked change, an untracked one and a comment."""
    who = 'w:author="Ann" w:date="2024-01-01T00:00:00Z"'
    in_runs = {
        "At first sight": f'<w:del w:id="901" {who}>'
        "<w:r><w:delText>At first sight</w:delText></w:r>"
        f'</w:del><w:ins w:id="902" {who}><w:r><w:t>Clearly</w:t></w:r></w:ins>',
        "Nothing": '<w:commentRangeStart w:id="7"/><w:r><w:t>Nothing</w:t></w:r>'
        '<w:commentRangeEnd w:id="7"/><w:r><w:commentReference w:id="7"/></w:r>',
    }
    comment = f'<w:comment w:id="7" {who}><w:p><w:r><w:t>Why not?</w:t></w:r></w:p></w:comment>'
    with ZipFile(BytesIO(original.docx)) as old, ZipFile(path, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            for words, runs in in_runs.items():
                split = f'</w:t></w:r>{runs}<w:r><w:t xml:space="preserve">'
                content = content.replace(words.encode(), split.encode())
            for before, after in [("a cellar", "a loft"), ("1.14", "1.15"), *replacements]:
                content = content.replace(before.encode(), after.encode())
            if name == "word/comments.xml":
                content = content.removesuffix(b"/>") + f">{comment}</w:comments>".encode()
            new.writestr(name, content)
    return path


@pytest.mark.parametrize("saved_by", ["pandoc", "soffice"])
def test_a_file_is_imported_with_copies_and_a_list(original, study, tmp_path, saved_by):
    path = edited_file(original, tmp_path / "ann.docx")
    if saved_by == "soffice":
        if not shutil.which("soffice"):
            pytest.skip("LibreOffice is not installed.")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "docx", "--outdir", "saved"]
        subprocess.run([*command, path], cwd=tmp_path, check=True, capture_output=True)
        path = tmp_path / "saved/ann.docx"
    lab = study.raw / "text/labs/North.md"
    lab.write_bytes(before := b"A first line.\r\n\r\nIt stands in a cellar.\r\n")

    said = import_edits(study, path, None)
    assert lab.read_bytes() == b"A first line.\r\n\r\nIt stands in a loft.\r\n"
    wanted = PROSE[OWN].replace("At first sight", "Clearly").replace("_old_", "*old*")
    assert (study.raw / OWN).read_text("utf-8") == wanted
    assert (study.private / "imports/1/before/text/labs/North.md").read_bytes() == before
    for listed in said, (study.private / "imports/1/list.txt").read_text("utf-8"):
        _, method, results, _ = listed.split("\n====")
        assert "Comment: Ann: Why not?" in method
        assert "NOT TAKEN: Table 1 was edited." in results
        assert "In Word:  | South | 1.15 |" in results
        assert "2 edits taken, 1 not taken, 0 points to check, 1 comment." in listed

    lab.write_bytes(before)
    assert "has been imported already" in import_edits(study, path, None)
    assert lab.read_bytes() == before


def test_without_a_record_only_tracked_changes_are_taken(original, study, tmp_path):
    path = edited_file(original, tmp_path / "old.docx", ("keycomp_", "other_"))
    study.reports.mkdir(parents=True)
    (study.reports / "report.html").write_text(original.page, "utf-8")
    said = import_edits(study, path, lambda: original.export)
    assert f"Clearly, North lies {D} from" in (study.raw / OWN).read_text("utf-8")
    assert (study.raw / "text/labs/North.md").read_text("utf-8") == "It stands in a cellar.\n"
    assert "no record of the export" in said
    assert "In Word:  It stands in a loft." in said

    path = edited_file(original, tmp_path / "other.docx", ("keycomp_", "other_"), ("DEMO", "ELSE"))
    with pytest.raises(InputError, match="This is no report of DEMO-K1"):
        import_edits(study, path, lambda: original.export)


def test_a_file_of_another_study_or_of_another_kind_is_refused(original, study, tmp_path):
    path = edited_file(original, tmp_path / "ann.docx")
    (other := replace(study, name="other")).raw.mkdir()
    with pytest.raises(InputError, match="exported from the study demo, not from other"):
        import_edits(other, path, None)
    path.write_text("An old .doc file.")
    with pytest.raises(InputError, match=r"ann\.docx: This is no \.docx file"):
        import_edits(study, path, None)
    assert not (study.private / "imports").exists()


def test_formatting_from_word_is_printed_as_it_looked():
    html = "<p><b>Note:</b>x<i><sub>i</sub></i> a<i>(b)</i> m<sup>2</sup> {x} $a$ 2*3*4 ~a~ _b_</p>"
    docx = pandoc(["--from=html", "--to=docx", "-o", "-"], html.encode(), None, Problems())
    (paragraph,) = WordText.read(docx, "a.docx", "accept").paragraphs
    assert MARKDOWN.renderInline(paragraph.text) == (
        "<strong>Note:</strong>x<em><sub>i</sub></em> a<em>(b)</em> m<sup>2</sup> "
        "{x} $a$ 2*3*4 ~a~ _b_"
    )
