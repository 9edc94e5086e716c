"""A comparison's input files, as far as they may be attached to its report."""

import re

import yaml

from keycomp.comparison.inputs.file_rules import recalculated_copies
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.withdrawals import may_hold_withdrawn, withheld_entries, withheld_rows
from keycomp.core.problems import Problems
from keycomp.reading.yamlfile import YamlFile


def circulated_input(processed: ProcessedComparison, name: str, withheld: set[str]) -> bytes | None:
    """Return the content of a file, or None if it is `withheld` or holds the code key."""
    study, config = processed.study, processed.config
    if name == study.settings_file.name:
        content = _settings(processed)
    elif name in withheld or _is_output_of_earlier_study(processed, name):
        return None
    else:
        content = study.input(name).read_bytes()
    key = config.code_key or ""
    # A key of a word or less may stand anywhere by chance, and is no secret.
    return None if len(key) > 7 and key.encode() in content else content


def _is_output_of_earlier_study(processed: ProcessedComparison, name: str) -> bool:
    """Tell whether a file is the workbook or release of another study, with all its readings."""
    link = processed.config.link
    if not link or name != link.results:
        return False
    return bool(processed["earlier"]["sheet"].isin(["equivalence", "equivalence.csv"]).any())


def _settings(processed: ProcessedComparison) -> bytes:
    """Return the settings without the key to the codes, or comments that may hold an old one."""
    file = YamlFile(processed.study.settings_file, Problems())
    if not re.search(r"\bcode(_key)?\b", file.text) and not withheld_entries(processed.config):
        return processed.study.settings_file.read_bytes()
    settings = {key: value for key, value in (file.data or {}).items() if key != "code_key"}
    for participant in (settings.get("participants") or {}).values():
        (participant or {}).pop("code", None)
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True).encode()


def files_with_withheld_results(processed: ProcessedComparison) -> set[str]:
    """Return the input files that hold, or may hold, numbers of a withheld result."""
    config = processed.config
    if not withheld_entries(config):
        return set()
    # An earlier submission or a printed table may hold them under any name.
    labs = {entry.lab for entry in withheld_entries(config)}
    files = {revision.original for revision in config.revisions if revision.lab in labs}
    files.update(processed.study.inputs("published"))
    for name, declared in processed.declared.items():
        if "file" in declared.columns and may_hold_withdrawn(declared) and name in processed:
            rows = processed.as_filed(name)
            files.update(rows["file"][withheld_rows(config, declared, rows, processed["points"])])
    # No table shows whose budgets or details a file without readings holds beside those in use.
    with_readings = {processed.study.settings_file.name, *processed["measurements"]["file"]}
    for name in (name for name in ("lab_budgets", "lab_details") if name in processed):
        files.update(set(processed[name]["file"]) - with_readings)
    # A recalculated copy holds all that its workbook holds, and no table names it.
    return files | recalculated_copies(config)
