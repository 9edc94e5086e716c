import shutil

import pandas as pd
import pytest
import yaml

from examples.gas_flow_facility import STUDY, Simulation
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.facility.analysis.chain import Chain
from keycomp.facility.analysis.readings import from_tables
from keycomp.facility.check import check_facility, read_facility
from keycomp.facility.config.facility import Facility
from keycomp.facility.processed import ProcessedFacility
from keycomp.reading.settings import load_settings
from keycomp.stages import check_evidence, evaluate_chain, ingest_facility


class SmallFacility:
    """The first stages of the example at 35 bar, without evidence, to be changed by a test."""

    def __init__(self, project, stages=("1", "2", "2a"), noise=1.0, **changes):
        settings = load_settings(STUDY / "facility.yaml", Facility).model_dump(mode="json")
        chain = {name: settings["chain"][name] for name in stages}
        meters = {m: settings["meters"][m] for stage in chain.values() for m in stage["meters"]}
        settings |= dict.fromkeys(["repeatability", "recalibration", "harmonisation"])
        settings |= {"pressures": [35], "viscosity": 1.2e-5, "showcase": {}}
        self.settings = settings | {"chain": chain, "meters": meters} | changes
        simulation = Simulation(Facility.model_validate(self.settings), noise=noise)
        self.readings = {name: simulation.readings(name, repeats=1) for name in chain}
        self.evidence = {}
        self.study = Study(project, "small")

    def write(self):
        (self.study.raw / "readings").mkdir(parents=True, exist_ok=True)
        text = yaml.safe_dump(self.settings, sort_keys=False)
        (self.study.raw / "facility.yaml").write_text(text, encoding="utf-8")
        for name, table in self.readings.items():
            table.to_csv(self.study.raw / f"readings/stage-{name}.csv", index=False)
        for name, table in self.evidence.items():
            table.to_csv(self.study.raw / f"{name}.csv", index=False)
        return self.study

    def add_evidence(self, kind, columns, **settings):
        self.settings[kind] = {"file": f"{kind}.csv", **settings}
        self.evidence[kind] = pd.DataFrame(columns)

    def read(self):
        return read_facility(self.write(), Problems())

    def chain(self):
        config, tables = self.read()
        return Chain(config, from_tables(tables["readings"], tables["branches"]))

    def problems(self):
        problems = Problems()
        check_facility(self.write(), problems)
        return problems

    def build(self):
        return build(self.write())


def build(study):
    for stage in (ingest_facility, evaluate_chain, check_evidence):
        stage.run(study)
    return ProcessedFacility(study)


@pytest.fixture
def small(tmp_path):
    return lambda **options: SmallFacility(tmp_path, **options)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The processed tables of the whole example."""
    study = Study(tmp_path_factory.mktemp("facility"), STUDY.name)
    shutil.copytree(STUDY, study.raw)
    return build(study)
