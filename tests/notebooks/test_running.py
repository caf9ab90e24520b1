import os
import re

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


# The fewest runs that each notebook takes, and few sizes, the largest just enough to be judged.
SCANT = {
    "01": {"runs": 30, "sizes": [81]},
    "02": {"runs": 2048, "sizes": [5000]},
    "03": {"runs": 30, "precise_runs": 2048, "sizes": [1000], "densities": [0.3]},
    "04": {"runs": 500, "sizes": [100, 400, 4096]},
    "05": {"sizes": [100_001]},
    "06": {"runs": 200, "sizes": [4096]},
    "07": {"runs": 30, "sizes": {"ring": [128], "square": [676], "hypercubic3": [1331]}},
    "09": {"runs": 200, "sizes": {"ring": [40, 160, 2560], "square": [256, 1024, 4096]}},
    "17": {"runs": 800, "sizes": [16, 96**2]},
    "13": {
        "runs": 1600,
        "sizes": {
            "square": [128**2],
            "triangular": [128**2],
            "hypercubic3": [24**3],
            "hypercubic4": [12**4],
        },
    },
    "14": {"runs": 100, "sizes": {"square": [256, 1024, 4096]}},
    "10": {"runs": 6, "sizes": [256], "max_spins": 3000},
    "15": {"runs": 8, "sizes": [64, 1024]},
    "11": {"runs": 512, "sizes": [128**2], "colourings": 1000, "shrink": 16},
}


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
@each_notebook
def test_runs_small_from_nothing(notebook, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["reproduce", "--out", "out", "--small", "--only", notebook.stem]) == 0
    assert {path.stem for path in tmp_path.glob("out/figures/*.png")} == figures_shown(notebook)
    if "use_stored" in papermill.inspect_notebook(notebook):
        assert "runs anew" in (tmp_path / "out" / "notebooks" / notebook.name).read_text("utf-8")
    assert_no_false_verdict(tmp_path / "out" / "figures")


@pytest.mark.notebooks
@pytest.mark.parametrize("number", SCANT)
def test_too_few_runs_and_sizes_give_no_false_verdict(number, tmp_path, monkeypatch):
    outputs = run_without_warnings(number, SCANT[number], tmp_path, monkeypatch)
    assert_no_false_verdict(tmp_path)
    text = " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    assert "No measurement is judged" not in text
    assert not re.findall(r"\|.*(?:\bnan\b|method=|max.?_time).*", text)


@pytest.mark.notebooks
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
