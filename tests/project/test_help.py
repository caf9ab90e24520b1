"""`help()` is enough: docstrings are complete, and their examples run."""

import ast
import doctest
import importlib
import inspect
import pkgutil
import re
import textwrap

import numpy
import pytest

import mrlib

MODULES = [
    mrlib,
    *(importlib.import_module(m.name) for m in pkgutil.walk_packages(mrlib.__path__, "mrlib.")),
]
WITH_EXAMPLES = (
    "simulate trace solve stationary_distribution flip_rates to_table complete ring hypercubic "
    "triangular from_groups from_networkx read_groups Majority QVoter GroupRule Rule Runs Solution "
    "Estimate Store"
)


def defined_in(module):
    for name, thing in vars(module).items():
        is_ours = getattr(thing, "__module__", None) == module.__name__
        if is_ours and callable(thing) and not name.startswith("_"):
            yield thing


def with_methods(things):
    """Yield functions and classes, and the public methods that the classes have from mrlib."""
    for thing in things:
        yield thing
        for name, method in inspect.getmembers(thing, inspect.isroutine):
            is_ours = (getattr(method, "__module__", None) or "").startswith("mrlib")
            if inspect.isclass(thing) and is_ours and not name.startswith("_"):
                yield method


def by_name(things):
    return {f"{thing.__module__}.{thing.__qualname__}": thing for thing in with_methods(things)}


def in_package(name):
    return [thing for m in MODULES if m.__name__.startswith(name) for thing in defined_in(m)]


exported = [getattr(m, name) for m in (mrlib, mrlib.estimates) for name in m.__all__]
LIBRARY = by_name(
    [thing for thing in exported if inspect.isclass(thing) or inspect.isfunction(thing)]
    + [*defined_in(mrlib.observables), mrlib.observables.Correlation]
    + in_package("mrlib.derivations")
)
FOR_NOTEBOOKS = by_name(in_package("mrlib.paper"))
PUBLIC = LIBRARY | FOR_NOTEBOOKS


def arguments(thing):
    if inspect.isclass(thing) and issubclass(thing, BaseException | dict):
        return []
    names = inspect.signature(thing).parameters
    return [name for name in names if name != "self" and not name.startswith("_")]


def test_every_argument_is_named():
    """It stands between backticks, or heads an entry under Args."""
    missing = []
    for name, thing in PUBLIC.items():
        text = inspect.cleandoc(thing.__doc__ or "")
        entries = ", ".join(re.findall(r"^    ([\w, ]+):", text, re.MULTILINE)).split(", ")
        missing += [
            (name, a) for a in arguments(thing) if a not in entries and f"`{a}`" not in text
        ]
        assert text, name
    assert missing == []


def test_every_result_and_refusal_is_described():
    silent = []
    for name, thing in LIBRARY.items():
        if inspect.isclass(thing):
            continue
        is_derivation = inspect.signature(thing).return_annotation is mrlib.derivations.Step
        has_result = inspect.signature(thing).return_annotation is not None and not is_derivation
        if has_result and not re.search(r"\b(Returns?|Yield)\b", thing.__doc__):
            silent.append((name, "result"))
        code = ast.parse(textwrap.dedent(inspect.getsource(thing)))
        raised = [ast.unparse(n.exc) for n in ast.walk(code) if isinstance(n, ast.Raise) and n.exc]
        if set(raised) - {"NotImplementedError"} and "Raises:" not in thing.__doc__:
            silent.append((name, "refusal"))
    assert silent == []


def test_the_main_names_have_an_example():
    names = WITH_EXAMPLES.split()
    assert [name for name in names if ">>>" not in getattr(mrlib, name).__doc__] == []


@pytest.mark.parametrize(
    "module", [m for m in MODULES if ">>>" in inspect.getsource(m)], ids=lambda m: m.__name__
)
def test_examples(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(module, globs={"mrlib": mrlib, "numpy": numpy})
    assert attempted and not failed
