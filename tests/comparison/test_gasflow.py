import pandas as pd
import pytest

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.gasflow import reynolds
from keycomp.core.problems import InputError

POINTS = pd.DataFrame({"pressure": [1.6, 5.0], "flow": [360.0, 720.0]})


def study(unit="m3/h", **flow):
    gas = {"diameter": 0.1, "viscosity": 1e-5, "pressure": "pressure", "density": {1.6: 10, 5: 40}}
    return Comparison(
        format=1,
        id="K",
        title="T",
        pilot="A",
        measurand={"name": "f", "unit": "%"},
        points={"pressure": "MPa", "flow": unit},
        flow=gas | flow,
    )


def test_reynolds_number_by_hand():
    # 360 m³/h pass a pipe of 0.1 m at 12.732 m/s, and Re = ρ·v·D/η.
    assert list(reynolds(POINTS, study())) == pytest.approx([1.2732e6, 10.186e6], rel=1e-4)


def test_a_mass_flow_needs_no_density():
    found = reynolds(POINTS, study("kg/h", density=None))
    assert list(found) == pytest.approx([1.2732e5, 2.5465e5], rel=1e-4)


def test_densities_survive_the_saved_settings():
    saved = Comparison.model_validate_json(study().model_dump_json())
    assert reynolds(POINTS, saved).equals(reynolds(POINTS, study()))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (study(axis="rate"), "flow.axis: There is no axis rate"),
        (study(pressure="p"), "flow.pressure: There is no axis p"),
        (study("kPa"), "no volume flow or mass flow"),
        (study(density=None), "needs the density"),
        (study(density=10, pressure=None), "depends on the axis pressure"),
        (study(density=10), "One density cannot hold at 2 pressures"),
        (study(density={1.6: 10}), "no density for the pressure 5"),
    ],
)
def test_wrong_settings_are_named(config, message):
    with pytest.raises(InputError, match=message):
        reynolds(POINTS, config)


def test_zero_flow_is_refused():
    with pytest.raises(InputError, match="A flow of 0 m3/h"):
        reynolds(POINTS.assign(flow=[0.0, 1.0]), study())
