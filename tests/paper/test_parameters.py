import pytest
from IPython.core.interactiveshell import InteractiveShell
from papermill.cli import _resolve_type
from papermill.translators import PythonTranslator

from mrlib.paper import FIGURES, output_folder, parameters

READERS = {
    "sizes": parameters.several(parameters.whole(3)),
    "densities": parameters.several(parameters.real(0, 1)),
    "runs": parameters.whole(1),
    "lattices": parameters.per_lattice("ring", "square", least=9),
}


def typed(name, text):
    """Pass one parameter the way `papermill -p name text` does."""
    cell = PythonTranslator.codify({name: _resolve_type(text)})
    namespace = {
        "sizes": [5],
        "densities": 0.5,
        "runs": 1,
        "lattices": 9,
        "use_stored": True,
        "seed": 1,
        "output_dir": None,
    }
    exec(cell, namespace)
    return parameters.read(namespace | {"In": ["", cell, "paper = ..."]}, READERS)[name]


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("runs", "1e4", 10_000),
        ("runs", " 1_000", 1000),
        ("seed", "12345678901234567890", 12345678901234567890),
        ("sizes", "81, 401", [81, 401]),
        ("sizes", "81,401,2001", [81, 401, 2001]),
        ("sizes", "[81, 401]", [81, 401]),
        ("sizes", "401 81", [81, 401]),
        ("sizes", "81", [81]),
        ("sizes", "1e4", [10_000]),
        ("sizes", "1e2,1e3", [100, 1000]),
        ("sizes", "10,20", [10, 20]),
        ("densities", "0.1,0.5", [0.1, 0.5]),
        ("densities", "[0, 1]", [0, 1]),
        ("densities", "0,0.5", [0, 0.5]),
        ("use_stored", "false", False),
        ("use_stored", "true", True),
        ("use_stored", "False", False),
        ("use_stored", "0", False),
        ("output_dir", "2026", "2026"),
        ("output_dir", "None", None),
        ("lattices", "99", {"ring": [99], "square": [100]}),
        ("lattices", "{square: [1e4, 16]}", {"square": [16, 10_000]}),
    ],
)
def test_values_as_people_type_them(name, text, value):
    assert typed(name, text) == value
    assert type(typed(name, text)) is type(value)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("runs", "2,000", "runs is ambiguous: the comma in 2,000"),
        ("runs", "2.5", "runs must be a whole"),
        ("runs", "0", "runs must be at least 1"),
        ("runs", "many", "runs must be a number"),
        ("runs", "True", "runs"),
        ("runs", "inf", "runs"),
        ("sizes", "10,000", "sizes is ambiguous"),
        ("sizes", "16,384", "sizes is ambiguous"),
        ("lattices", "{square: [16,384]}", "lattices is ambiguous"),
        ("sizes", "[]", "sizes is empty"),
        ("sizes", "[81, 401", "sizes"),
        ("densities", "0,5", "densities is ambiguous"),
        ("densities", "50", "densities must be between"),
        ("use_stored", "flase", "use_stored .*Did you mean 'false'"),
        ("size", "81", "'size' is not a .*Did you mean 'sizes'"),
        ("Seed", "1", "Did you mean 'seed'"),
        ("lattices", "{sqare: 16}", "Did you mean 'square'"),
    ],
)
def test_bad_values_are_named(name, text, message):
    with pytest.raises((ValueError, TypeError), match=message):
        typed(name, text)


def test_a_reader_never_writes_the_published_figures(monkeypatch):
    monkeypatch.delenv("MRLIB_OUTPUT", raising=False)
    monkeypatch.chdir(FIGURES)
    assert output_folder("output_dir", None) == FIGURES.parent / "output"
    for folder in (".", "samples", "../figures/mine"):
        with pytest.raises(ValueError, match=r"output_dir .*only the make targets"):
            output_folder("output_dir", folder)


def in_a_cell(text):
    namespace = {"In": ["sizes = 1,000", text]}
    exec(text, namespace)
    return parameters.read(namespace, {"sizes": parameters.several(parameters.real(0, 1e9))})


@pytest.mark.parametrize("typed", ["10,000", "16,384", "[16,384]", "[4096, 16,384]", "0,5"])
def test_a_comma_in_a_number_is_named(typed):
    with pytest.raises(ValueError, match="sizes is ambiguous: the comma in"):
        in_a_cell(f"sizes = {typed}  # numbers of spins")


def test_a_list_with_spaces_is_not_ambiguous():
    assert in_a_cell("sizes = 16, 384  # not 16,384") == {"sizes": [16, 384]}


def test_a_setting_that_was_never_run_is_named():
    with pytest.raises(ValueError, match="runs is not set"):
        parameters.read({}, {"runs": parameters.whole(30)})


@pytest.mark.parametrize(
    "given", [{"columns": "(0, 1)"}, "{columns: (0, 1)}", '{"columns": (0, 1)}']
)
def test_a_tuple_among_options_arrives_as_its_items(given):
    assert parameters.options("groups_options", given) == {"columns": [0, 1]}


@pytest.mark.parametrize("mistake", ["runs = 10 000", "runs = ten"])
def test_settings_whose_cell_failed_are_not_taken_from_the_last_run(mistake, monkeypatch):
    shell = InteractiveShell()
    monkeypatch.setattr(parameters, "get_ipython", lambda: shell)
    for cell in ("runs = 5", mistake):
        shell.run_cell(cell)
    with pytest.raises(ValueError, match=r"stopped with a (Syntax|Name)Error"):
        parameters.read({"runs": 5}, {"runs": parameters.whole()})
    shell.run_cell("unrelated(")
    assert parameters.read({"runs": 5}, {"runs": parameters.whole()}) == {"runs": 5}
