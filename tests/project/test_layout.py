"""The rules of docs/contributing.md about who may know what."""

import ast
import graphlib
import re
import subprocess
import sys

import pytest

from mrlib.samplers import METHODS
from tests.oracle import ROOT

PACKAGE = ROOT / "mrlib"


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", ["model/*.py", "running/*.py", "simulation.py", "exact/*.py"])
def test_methods_are_named_only_at_home(part):
    names = "|".join(method.name for method in METHODS)
    paths = list(PACKAGE.glob(part))
    assert paths
    # "counts" and "opinions" are also arguments, so these two may be quoted but not compared.
    quoted = rf"[\"'](?!counts|opinions)({names})[\"']"
    compared = rf"(==|!=|method=|method in .) ?[\"']({names})[\"']"
    for path in paths:
        assert not re.search(rf"{quoted}|{compared}|samplers\.({names})", path.read_text("utf-8"))


def test_no_module_imports_a_private_name():
    for path in PACKAGE.rglob("*.py"):
        assert [name for name in imported(path) if "._" in name] == [], path


def test_import_loads_only_the_physics():
    heavy = {"sympy", "matplotlib", "IPython", "mrlib.paper"}
    code = f"import sys, mrlib; print({heavy} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "set()"
    )


MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def modules_imported(path):
    """Every module of ours that a file imports: at its top, in a function, or only for types."""
    for name in imported(path):
        module = name if name in MODULES else name.rpartition(".")[0]
        if module in MODULES:
            yield module


def part_of(module):
    return module.split(".")[1] if "." in module else "__init__"


def layers():
    """Read the layer of each part from the manual's table."""
    manual = (ROOT / "docs" / "contributing.md").read_text("utf-8")
    rows = re.findall(r"^\| (\d) \| (.*?) \|", manual, re.MULTILINE)
    return {part: int(layer) for layer, parts in rows for part in re.findall(r"`(\w+)/?`", parts)}


def test_the_manual_places_every_part():
    assert set(layers()) == set(map(part_of, MODULES))


def test_imports_never_go_up():
    layer = layers()
    upwards = [
        (module, other)
        for module, path in MODULES.items()
        for other in modules_imported(path)
        if layer[part_of(other)] > layer[part_of(module)]
    ]
    assert upwards == []


@pytest.mark.parametrize("unit", [str, part_of], ids=["modules", "parts"])
def test_imports_form_no_circle(unit):
    order = graphlib.TopologicalSorter()
    for module, path in MODULES.items():
        others = {unit(other) for other in modules_imported(path)}
        order.add(unit(module), *others - {unit(module)})
    assert set(order.static_order()) == set(map(unit, MODULES))  # A circle raises CycleError.


def test_the_tests_mirror_the_package():
    beside = {"browser", "notebooks", "project", "releases"}
    for path in (ROOT / "tests").rglob("test_*.py"):
        *folders, name = path.relative_to(ROOT / "tests").with_suffix("").parts
        if not beside & set(folders):
            # A module may have further files, such as test_rules_with_noise.
            subject = name.removeprefix("test_").partition("_with_")[0]
            is_the_folder = [subject] == folders[-1:]
            module = ".".join(
                ["mrlib", *folders] if is_the_folder else ["mrlib", *folders, subject]
            )
            assert module in MODULES, path
