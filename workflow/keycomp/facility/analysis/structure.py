"""The chain as a graph: which stage calibrates which meter, and in what order they go."""

from graphlib import CycleError, TopologicalSorter

from keycomp.core.layout import FACILITY_FILE
from keycomp.core.names import suggestion
from keycomp.core.problems import Place, Problems
from keycomp.facility.config.facility import Facility


def stage_of(config: Facility) -> dict[str, str]:
    """Return the stage that calibrates each standard. A customer's meter is not a standard."""
    stages = config.chain.items()
    return {meter: name for name, stage in stages if not stage.customer for meter in stage.meters}


def parents(config: Facility) -> dict[str, list[str]]:
    """Return for each stage the stages that calibrate its references."""
    calibrated = stage_of(config)
    return {
        name: list(dict.fromkeys(calibrated[r] for r in stage.references if r in calibrated))
        for name, stage in config.chain.items()
    }


def stage_order(config: Facility) -> list[str]:
    """Order the stages as they are written, but each after the stages that it depends on."""
    sorter, written, order = TopologicalSorter(parents(config)), list(config.chain), []
    sorter.prepare()
    ready: set[str] = set()
    while sorter.is_active():
        ready.update(sorter.get_ready())
        order.append(min(ready, key=written.index))
        ready.remove(order[-1])
        sorter.done(order[-1])
    return order


def claimed_stages(config: Facility) -> list[str]:
    """Return the stages whose U the facility claims: those for customers, or the chain's ends."""
    order = stage_order(config)
    inner = {parent for above in parents(config).values() for parent in above}
    return [s for s in order if config.chain[s].customer] or [s for s in order if s not in inner]


def check_structure(config: Facility, problems: Problems) -> None:
    """Check that every meter is known, and traceable to a primary standard in one way."""

    def error(key: str, found: str, fix: str) -> None:
        problems.error(Place(FACILITY_FILE, cell=key), found, fix)

    for name in [name for name in config.primary if name in config.meters]:
        error(f"meters.{name}", f"{name} is also a primary standard.", "Keep only one of the two.")
    calibrated = stage_of(config)
    for name, stage in config.chain.items():
        for role, known in (("meters", [*config.meters]), ("references", _names(config))):
            key, listed = f"chain.{name}.{role}", getattr(stage, role)
            for meter in listed:
                if listed.count(meter) > 1:
                    error(key, f"{meter} is listed twice.", "List it once.")
                if meter not in _names(config):
                    fix = f"{suggestion(meter, known)} Or declare it under meters."
                    error(key, f"The meter {meter} is unknown.", fix)
                elif meter not in known:
                    found = f"{meter} is a primary standard, which no stage calibrates."
                    error(key, found, "List it under references.")
        for meter in stage.meters:
            if calibrated.get(meter, name) != name:
                found = f"Stage {calibrated[meter]} calibrates {meter} too."
                error(f"chain.{name}.meters", found, "Calibrate a standard in one stage only.")
        for meter in stage.references:
            if meter in config.meters and meter not in calibrated:
                found = f"No stage calibrates {meter} as a standard, so it is not traceable."
                fix = "List it under the meters of a stage that is not marked customer."
                error(f"chain.{name}.references", found, fix)
    try:
        stage_order(config)
    except CycleError as cycle:
        stages = cycle.args[1]
        found = f"The chain has a cycle: {' → '.join(f'stage {stage}' for stage in stages)}."
        fix = "Change the references so that every stage leads back to a primary standard."
        error(f"chain.{stages[0]}.references", found, fix)


def _names(config: Facility) -> list[str]:
    return [*config.primary, *config.meters]
