import atexit
import json
import os
import re
import warnings

import matplotlib
import nbformat
import pandas as pd
import papermill
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from mrlib.paper import claims
from tests.notebooks.reading import NOTEBOOKS, each_notebook, figures_shown, run, with_solutions
from tests.oracle import BIN, FIGURES


def assert_no_false_verdict(folder):
    published = {row.id: row.verdict for row in claims.read(FIGURES / "claims.csv")}
    for row in (row for path in folder.glob("claims/*.csv") for row in claims.read(path)):
        assert row.verdict in (claims.INCONCLUSIVE, published.get(row.id)), row


@pytest.fixture
def run_here(tmp_path, monkeypatch):
    """Yield a function that runs a notebook with some settings, and returns the text that it shows.

    Running it in this process saves a kernel's start and its imports. A warning is an error.
    """
    monkeypatch.setattr("mrlib.paper.figure_files._DOTS_PER_INCH", 50)  # Nobody looks at these.
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))

    def run_with(notebook, settings):
        namespace = {"__name__": "__main__"}
        cells = [cell for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]
        with capture_output() as shown, matplotlib.rc_context(), warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("error", UserWarning)
            warnings.simplefilter("error", FutureWarning)
            warnings.filterwarnings("error", category=DeprecationWarning, module="__main__")
            for cell in cells:
                exec(cell.source, namespace)
                if "parameters" in cell.metadata.get("tags", []):
                    namespace |= settings | {"output_dir": str(tmp_path)}
        assert shown.stderr == ""
        return " ".join(output.data.get("text/markdown", "") for output in shown.outputs)

    yield run_with
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()
    atexit.unregister(shell.atexit_operations)  # Each would search the whole process for garbage.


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


def assert_reads_well(text, is_judged=True):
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
@each_notebook
def test_runs_small_from_nothing(notebook, tmp_path, run_here):
    small = json.loads(notebook.read_bytes())["metadata"]["mrlib"]["small"]
    text = run_here(notebook, small | {"use_stored": False})
    assert {path.stem for path in tmp_path.glob("*.png")} == figures_shown(notebook)
    assert ("runs anew" in text) == ("use_stored" in papermill.inspect_notebook(notebook))
    assert_no_false_verdict(tmp_path)
    assert_reads_well(text, is_judged=notebook.name[:2] not in TOO_SMALL_TO_JUDGE)


@pytest.mark.notebooks
@pytest.mark.parametrize("number", SCANT)
def test_too_few_runs_and_sizes_give_no_false_verdict(number, tmp_path, run_here):
    assert_reads_well(run_here(NOTEBOOKS[int(number)], SCANT[number]))
    assert_no_false_verdict(tmp_path)


@pytest.mark.notebooks
@pytest.mark.parametrize("density", [0.01, 0.3])
def test_domains_are_followed_on_rings_that_soon_agree(density, run_here):
    settings = {"sizes": [20], "density": density, "runs": 2048}
    assert "This notebook simulated" in run_here(NOTEBOOKS[2], settings)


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


@pytest.mark.notebooks
def test_papermill_takes_a_tuple_among_the_options_for_a_file(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "pairs.csv").write_text("a,b,x\nb,c,y\nc,a,z\n")
    settings = {
        "groups_file": str(tmp_path / "pairs.csv"),
        "groups_options": {"columns": (0, 1)},
        "runs": 100,
        "output_dir": str(tmp_path),
    }
    done = papermill.execute_notebook(NOTEBOOKS[8], None, settings, progress_bar=False)
    assert "3 spins in 3 groups of 2" in nbformat.writes(done)
