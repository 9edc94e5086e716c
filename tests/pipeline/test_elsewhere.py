"""The same bytes from an installed package, in another folder, and on a cluster."""

import shutil
import sys

import pytest

from tests.pipeline.projects import ROOT, SNAKEMAKE, new_study, outputs, succeed, write

PIP = [sys.executable, "-m", "pip"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def wheel(source):
    succeed([*PIP, "wheel", *OFFLINE, "--wheel-dir=dist", "."], source)
    return next(source.glob("dist/*.whl"))


def git_url(source):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        succeed([*git, *step], source)
    return f"git+{source.as_uri()}"


def install(package, folder):
    source, site = folder / "source", folder / "site é"
    bytecode = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "workflow", source / "workflow", ignore=bytecode)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", ".gitattributes"):
        shutil.copy(ROOT / name, source)
    succeed([*PIP, "install", *OFFLINE, "--target", site, package(source)], folder)
    shutil.rmtree(source)
    return site


def test_an_install_from_git_has_every_file_of_the_package(tmp_path):
    def files(package):
        paths = (path for path in package.rglob("*") if "__pycache__" not in path.parts)
        return {path.relative_to(package): path.read_bytes() for path in paths if path.is_file()}

    assert files(install(git_url, tmp_path) / "keycomp") == files(ROOT / "workflow/keycomp")


@pytest.mark.slow
def test_an_installed_package_builds_the_same_bytes_anywhere(reference_build, tmp_path):
    site = install(wheel, tmp_path)
    elsewhere = {"PYTHONPATH": site, "TZ": "Asia/Tokyo", "LC_ALL": "C"}
    which = [sys.executable, "-c", "import keycomp; print(keycomp.__file__)"]
    assert succeed(which, tmp_path, **elsewhere).stdout.startswith(str(site))

    study = new_study(tmp_path / "Comparaison clé {2}")
    for trap in ("pandas.py", "Snakefile", "profiles/default/profile.yaml"):
        write(study.project / trap, "raise SystemExit('a file of the project was run')")
    succeed([site / "bin/keycomp", "build", study.project], tmp_path, **elsewhere)
    assert outputs(study) == outputs(reference_build)


@pytest.mark.slow
def test_a_cluster_builds_the_same_bytes(reference_build, tmp_path):
    study = new_study(tmp_path)
    write(tmp_path / "submit.sh", 'bash "$1" >>cluster.log 2>&1 &\necho $!\n')
    cluster = [
        "--executor=cluster-generic",
        "--cluster-generic-submit-cmd=sh submit.sh",
        "--jobs=4",
        "--seconds-between-status-checks=1",
    ]
    result = succeed([*SNAKEMAKE, *cluster], tmp_path)
    assert "demo: render_report" in (tmp_path / "cluster.log").read_text()
    assert "findings: 6 supported" in result.stderr
    assert outputs(study) == outputs(reference_build)
