"""The pins, and the scripts with which `make` sees to the system, on a mock of one."""

import shutil
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.pipeline.projects import ROOT, run, write


def test_the_pins_meet_pyproject_and_name_no_host():
    """`make pins` mends a failure here."""
    text = (ROOT / "envs/requirements.txt").read_text()
    assert "://" not in text
    pins = dict(line.split()[0].split("==") for line in text.splitlines() if line[0] != "#")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for line in project["dependencies"] + project["optional-dependencies"]["dev"]:
        wanted = Requirement(line)
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


@pytest.fixture
def machine(tmp_path):
    """Runs a script of envs/ where only these commands exist, each as a line of shell."""

    def run_script(script, **commands):
        for name, line in {"apt-get": 'echo "$@" >>installed', **commands}.items():
            write(tmp_path / name, f"#!/bin/sh\n{line}\n")
            (tmp_path / name).chmod(0o755)
        for name in ("sh", "dirname"):
            (tmp_path / name).symlink_to(shutil.which(name))
        return run([tmp_path / "sh", ROOT / "envs" / script, "python"], tmp_path, PATH=tmp_path)

    return run_script


def test_root_installs_the_missing_libraries(machine, tmp_path):
    assert machine("libraries.sh", python="exit 1", id="echo 0").returncode == 0
    assert "libharfbuzz-subset0" in (tmp_path / "installed").read_text()


def test_a_user_is_told_the_one_command(machine, tmp_path):
    result = machine("libraries.sh", python="exit 1", id="echo 1000", sudo="exit 1")
    assert result.returncode == 1
    assert "sudo sh -c 'apt-get update && apt-get install -y libpango" in result.stderr
    assert not (tmp_path / "installed").exists()


def test_nothing_is_installed_where_nothing_is_missing(machine, tmp_path):
    assert machine("libraries.sh", python="exit 0", id="echo 0").returncode == 0
    assert not (tmp_path / "installed").exists()


def test_an_old_python_is_refused_with_the_way_out(machine):
    result = machine("venv.sh", python="exit 1")
    assert result.returncode == 1
    assert "make PYTHON=" in result.stderr
