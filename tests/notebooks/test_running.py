import os
import re

import nbformat
import pandas as pd
import papermill
import pytest

from mrlib.paper import claims, cli
from tests.notebooks.reading import NOTEBOOKS, each_notebook, figures_shown, run, with_solutions
from tests.oracle import BIN, FIGURES


def assert_no_false_verdict(folder):
    published = {row.id: row.verdict for row in claims.read(FIGURES / "claims.csv")}
    for row in (row for path in folder.glob("claims/*.csv") for row in claims.read(path)):
        assert row.verdict in (claims.INCONCLUSIVE, published.get(row.id)), row


def run_without_warnings(number, settings, folder, monkeypatch):
    """Run a notebook with papermill, and return all its outputs."""
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    settings = settings | {"output_dir": str(folder)}
    done = papermill.execute_notebook(NOTEBOOKS[int(number)], None, settings, progress_bar=False)
    outputs = [output for cell in done.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    return outputs


# A notebook's small settings are its fewest runs, on sizes that are just enough to be judged.
# In these, such sizes would be slow from nothing, so they run once more on stored samples.
SCANT = {
    "06": {"runs": 200, "sizes": [4096]},
    "13": {
        "runs": 1600,
        "sizes": {
            "square": [128**2],
            "triangular": [128**2],
            "hypercubic3": [24**3],
            "hypercubic4": [12**4],
        },
    },
    "15": {"runs": 8, "sizes": [64, 1024]},
    "17": {"runs": 800, "sizes": [16, 96**2]},
}
TOO_SMALL_TO_JUDGE = {*SCANT, "16"}


def as_a_case(notebook):
    marks = [] if notebook.name[:2] in ("00", "04", "08") else [pytest.mark.thorough]
    return pytest.param(notebook, marks=marks, id=notebook.stem)


def assert_reads_well(outputs, is_judged=True):
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    text = " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    assert ("No measurement is judged" not in text) == is_judged
    assert not re.findall(r"\|.*(?:\bnan\b|method=|max.?_time).*", text)


@pytest.mark.notebooks
@each_notebook
def test_outputs_figures_and_claims_are_as_published(notebook, tmp_path, monkeypatch):
    monkeypatch.setenv("MRLIB_OUTPUT", str(tmp_path))
    monkeypatch.setenv("MEM_LIMIT", str(2 * 10**9))  # as on Binder
    nbval = ["--nbval", "--nbval-current-env", "-q", "-p", "no:cacheprovider"]
    nbval += ["-p", "no:unraisableexception"]  # It would search this whole process for garbage.
    assert pytest.main([*nbval, str(with_solutions(notebook, tmp_path))]) == pytest.ExitCode.OK
    assert not (tmp_path / "samples").exists(), "the stored samples do not cover this notebook"
    assert {path.stem for path in tmp_path.glob("*.png")} == figures_shown(notebook)
    for table in set(tmp_path.glob("*.csv")):
        pd.testing.assert_frame_equal(
            pd.read_csv(table),
            pd.read_csv(FIGURES / table.name),
            rtol=1e-5,
            atol=1e-10,
            obj=table.name,
        )
    made = [row for path in tmp_path.glob("claims/*.csv") for row in claims.read(path)]
    assert made == [
        row for row in claims.read(FIGURES / "claims.csv") if row.notebook == notebook.stem
    ]


@pytest.mark.notebooks
@pytest.mark.parametrize("notebook", [as_a_case(each) for each in NOTEBOOKS])
def test_runs_small_from_nothing(notebook, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["reproduce", "--out", "out", "--small", "--only", notebook.stem]) == 0
    assert {path.stem for path in tmp_path.glob("out/figures/*.png")} == figures_shown(notebook)
    if "use_stored" in papermill.inspect_notebook(notebook):
        assert "runs anew" in (tmp_path / "out" / "notebooks" / notebook.name).read_text("utf-8")
    assert_no_false_verdict(tmp_path / "out" / "figures")
    cells = nbformat.read(tmp_path / "out" / "notebooks" / notebook.name, 4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert_reads_well(outputs, is_judged=notebook.name[:2] not in TOO_SMALL_TO_JUDGE)


@pytest.mark.notebooks
@pytest.mark.thorough
@pytest.mark.parametrize("number", SCANT)
def test_too_few_runs_and_sizes_give_no_false_verdict(number, tmp_path, monkeypatch):
    outputs = run_without_warnings(number, SCANT[number], tmp_path, monkeypatch)
    assert_no_false_verdict(tmp_path)
    assert_reads_well(outputs)


@pytest.mark.notebooks
@pytest.mark.thorough
@pytest.mark.parametrize("density", [0.01, 0.3])
def test_domains_are_followed_on_rings_that_soon_agree(density, tmp_path, monkeypatch):
    settings = {"sizes": [20], "density": density, "runs": 2048}
    outputs = run_without_warnings("02", settings, tmp_path, monkeypatch)
    assert "This notebook simulated" in outputs[-1].data["text/markdown"]


@pytest.mark.notebooks
def test_papermill_takes_typed_values_and_stops_at_a_misspelling(tmp_path):
    command = BIN / "papermill", NOTEBOOKS[4], "out.ipynb", "-p", "output_dir", "mine"
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"},
    }
    done = run(*command, "-p", "size", "100", **options)
    assert "'size' is not a parameter of this notebook. Did you mean 'sizes'?" in done.stderr
    done = run(*command, "-y", "{sizes: 1e2, runs: 4e2}", "-p", "use_stored", "false", **options)
    assert done.returncode == 0, done.stderr
    assert {
        row.verdict for row in claims.read(tmp_path / "mine/claims/04_consensus_times.csv")
    } == {"inconclusive"}
