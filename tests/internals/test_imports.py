"""The package declares what it imports, and uses private interfaces only in internals/."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.pipeline.projects import ROOT

PACKAGE = ROOT / "workflow/keycomp"
# The libraries that internals/ relies on, and those of their modules that anybody may import.
BOUNDED = {
    "GTC": ("GTC",),
    "matplotlib": None,  # All of its modules without an underscore are public.
    "pydyf": (),
    "snakemake": (),
    "weasyprint": ("weasyprint", "weasyprint.urls"),
    "xlsxwriter": ("xlsxwriter", "xlsxwriter.format", "xlsxwriter.utility", "xlsxwriter.worksheet"),
}
NAMED_TUPLE = {"_asdict", "_field_defaults", "_fields", "_make", "_replace"}


@pytest.fixture(scope="module")
def nodes():
    """Every node of the package's code, by its file."""
    trees = {path: ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py")}
    return {path.relative_to(PACKAGE): list(ast.walk(tree)) for path, tree in trees.items()}


@pytest.fixture(scope="module")
def declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = project["dependencies"] + project["optional-dependencies"]["word"]
    return {canonicalize_name(each.name): each for each in map(Requirement, lines)}


def foreign_imports(nodes):
    """Give each import from outside the package, as a module and the name taken from it."""
    pairs = []
    for node in nodes:
        if isinstance(node, ast.Import):
            pairs += [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            pairs += [(node.module, alias.name) for alias in node.names]
    return [pair for pair in pairs if pair[0].partition(".")[0] != "keycomp"]


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def test_just_what_is_imported_is_declared(nodes, declared):
    modules = {module for file in nodes.values() for module, _ in foreign_imports(file)}
    libraries = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names
    owners = packages_distributions()
    assert {canonicalize_name(owners[name][0]) for name in libraries} == set(declared)


@pytest.mark.parametrize("library", BOUNDED)
def test_a_library_with_a_private_interface_in_use_is_bounded(library, declared):
    assert "<" in {clause.operator for clause in declared[library.lower()].specifier}


def test_no_private_interface_is_used_outside_internals(nodes):
    outside = {path: file for path, file in nodes.items() if path.parts[0] != "internals"}
    for path, file in outside.items():
        for module, name in foreign_imports(file):
            assert not any(map(is_private, [*module.split("."), name])), (path, module, name)
            public = BOUNDED.get(module.partition(".")[0])
            assert public is None or module in public, (path, module)

    # A private attribute is our own if the package defines or assigns it.
    every = [node for file in outside.values() for node in file]
    ours = {node.name for node in every if isinstance(node, ast.FunctionDef)}
    stored = (node for node in every if isinstance(getattr(node, "ctx", None), ast.Store))
    ours |= {getattr(node, "attr", None) or getattr(node, "id", None) for node in stored}
    used = {node.attr for node in every if isinstance(node, ast.Attribute)}
    # The documentation of Python names `os._exit`.
    assert set(filter(is_private, used)) - ours - NAMED_TUPLE <= {"_exit"}
