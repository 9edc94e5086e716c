"""A comparison's input files, as far as they may be attached to its report."""

import re

import yaml

from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.withdrawals import withheld_entries, withheld_readings
from keycomp.core.problems import Problems
from keycomp.reading.yamlfile import YamlFile


def circulated_input(processed: ProcessedComparison, name: str, withheld: set[str]) -> bytes | None:
    """None for a file that is `withheld` or holds the code key."""
    study, config = processed.study, processed.config
    if name == study.settings_file.name:
        content = _settings(processed)
    elif name in withheld:
        return None
    else:
        content = study.input(name).read_bytes()
    key = config.code_key or ""
    # A key of a word or less may stand anywhere by chance, and is no secret.
    return None if len(key) > 7 and key.encode() in content else content


def _settings(processed: ProcessedComparison) -> bytes:
    """Without the key to the codes, and then without comments, which may hold an earlier one."""
    file = YamlFile(processed.study.settings_file, Problems())
    if not re.search(r"\bcode(_key)?\b", file.text) and not withheld_entries(processed.config):
        return processed.study.settings_file.read_bytes()
    settings = {key: value for key, value in (file.data or {}).items() if key != "code_key"}
    for participant in (settings.get("participants") or {}).values():
        (participant or {}).pop("code", None)
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True).encode()


def files_with_withheld_results(processed: ProcessedComparison) -> set[str]:
    config = processed.config
    if not withheld_entries(config):
        return set()
    aside = processed["set_aside"]
    # An earlier submission or a printed table may hold them under any name.
    earlier = (r for r in config.revisions if r.lab in {w.lab for w in withheld_entries(config)})
    return {
        *aside.loc[withheld_readings(config, aside), "file"],
        *(revision.original for revision in earlier),
        *processed.study.inputs("published"),
    }
