"""The names that the rules give to files, from the project's folder."""

STATE = ".snakemake/keycomp"
REFUSAL = f"{STATE}/refused"
_ANY = "{study}"


def processed_file(name: str, study: str = _ANY) -> str:
    return f"data/processed/{study}/{name}"


def report_file(name: str, study: str = _ANY) -> str:
    return f"reports/{study}/{name}"


def log_file(stage: str, study: str = _ANY) -> str:
    return f"logs/{study}/{stage}.log"


def state_file(name: str, study: str) -> str:
    return f"{STATE}/studies/{study}/{name}"


def stamp_file(part: str, study: str = _ANY) -> str:
    return state_file(f"{part}.stamp", study)


def drawn_file(study: str = _ANY) -> str:
    """Return the file in which `draw_results` hands its figures to `draw_figures`."""
    return state_file("drawn.json", study)
