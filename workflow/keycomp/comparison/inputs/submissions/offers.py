"""Offers a guessed layout for each file in which no table was found."""

from collections import Counter
from dataclasses import replace

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.advice import with_lines
from keycomp.comparison.inputs.file_rules import FileRules, is_laid_out
from keycomp.comparison.inputs.guessing.form import guess_form
from keycomp.comparison.units import common_units
from keycomp.core.problems import Problem
from keycomp.reading.record.column import Layout
from keycomp.reading.record.uses import FileRecord
from keycomp.reading.remedies import settle


def guessed_form(
    record: FileRecord, rules: FileRules, layout: Layout, config: Comparison
) -> Form | None:
    """Return the settings that would read a file in which no table was found, if any would."""
    if record.has_content or is_laid_out(rules.own):
        return None
    units, sheets = common_units(config), [own.sheet for own in record.sheets]
    form = guess_form(record.file, sheets, layout, units.value if units else "")
    return form if form != Form() else None


def offer_forms(
    found: list[tuple[str, Problem]], guesses: dict[str, Form], is_alone: bool, config: Comparison
) -> list[tuple[str, Problem]]:
    """Return the problems of all files. A file whose layout was guessed gets one error, with it.

    The guess is offered as the study's `form` if several files have it, or if no other file was
    read (`is_alone`). Otherwise it is offered for that file alone.
    """
    has_form = config.form is not None and is_laid_out(config.form)
    counts = Counter(form.model_dump_json() for form in guesses.values())
    common = max(counts, key=counts.__getitem__, default="")
    is_for_all = not has_form and (counts[common] > 1 or (is_alone and not config.files))
    advice, offered, problems = "A layout was guessed. If each of its lines is right:", set(), []
    for file, problem in found:
        if file not in guesses or problem.severity != "error":
            problems.append((file, problem))
        elif file not in offered:
            offered.add(file)
            keys = guesses[file].model_dump(exclude_defaults=True)
            if is_for_all and guesses[file].model_dump_json() == common:
                fix = with_lines(advice, {"form": keys}, bool(config.form))
                problems.append((file, replace(problem, fix=fix, remedy=None)))
            else:
                problems.append((file, replace(problem, remedy=settle(advice, **keys))))
    return problems
