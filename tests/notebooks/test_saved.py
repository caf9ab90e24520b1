import re

import nbformat
import pandas as pd
import papermill

from mrlib.paper import claims, contents
from tests.notebooks.reading import (
    NOTEBOOKS,
    each_notebook,
    figures_shown,
    run,
    solutions,
    with_solutions,
)
from tests.oracle import BIN, FIGURES, ROOT


def test_solutions_pass_ruff(tmp_path):
    copies = [with_solutions(notebook, tmp_path) for notebook in NOTEBOOKS]
    done = run(BIN / "ruff", "check", "--config", ROOT / "pyproject.toml", "--ignore", "I", *copies)
    assert done.returncode == 0, done.stdout


@each_notebook
def test_notebook_is_saved_whole(notebook):
    code = [cell for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]
    # nbval never compares a cell that was saved without a count.
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not any(
        o.output_type == "error" or o.get("name") == "stderr" for c in code for o in c.outputs
    )
    (cell,) = (cell for cell in code if "parameters" in cell.metadata.get("tags", []))
    exec(cell.source, defaults := {})
    assert (
        set(papermill.inspect_notebook(notebook))
        == set(defaults) - {"__builtins__"}
        >= {"sizes", "output_dir"}
    )


@each_notebook
def test_notebook_is_laid_out_for_its_reader(notebook):
    cells = nbformat.read(notebook, 4).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    for cell in code:
        folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert folded == bool(
            {"hide-input", "hide-cell", "remove-input"} & set(cell.metadata.get("tags", []))
        )
        is_long = folded or "parameters" in cell.metadata.get("tags", [])
        assert len(cell.source.splitlines()) <= (32 if is_long else 18), cell.source
        assert folded or not re.search(r"figures\.|paper\.claims|Notebook\(", cell.source)
    if int(notebook.name[:2]) not in (0, 9, 17):
        hidden = solutions(notebook)
        assert 1 <= len(hidden) <= 3 and all("assert" in source for source in hidden)
        assert [cell.source for cell in code].count("# Try it here.") == len(hidden)


def test_each_numbered_equation_is_displayed_by_the_cell_that_checks_it():
    cells = [cell for notebook in NOTEBOOKS for cell in nbformat.read(notebook, 4).cells]
    assert [cell.source for cell in cells if r"\tag" in cell.source] == []
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    shown = "".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    assert set(re.findall(r"\\tag\{(\w+)\}", shown)) >= set(map(str, range(1, 19)))


def test_published_figures_and_ledger_are_complete():
    shown = set().union(*map(figures_shown, NOTEBOOKS))
    assert {path.stem for path in contents("figures/*.png")} == shown
    assert {path.stem for path in contents("figures/*.pdf")} == shown - {"coarsening_movie"}
    assert all(path.exists() for path in contents("*"))
    ids = [row.id for row in claims.read(FIGURES / "claims.csv")]
    assert len(ids) == len(set(ids)) >= 40 and set(ids) >= {
        f"eq{number}" for number in range(1, 19)
    }
    assert sum(path.stat().st_size for path in contents("*.npz")) <= 20 * 10**6


def test_each_notebook_points_to_the_next_in_the_order_of_the_site_and_the_overview():
    order = re.findall(r"(?m)^\.\./notebooks/(\w+)$", (ROOT / "docs/index.md").read_text("utf-8"))
    assert order == [notebook.stem for notebook in NOTEBOOKS]
    cells = {notebook.stem: nbformat.read(notebook, 4).cells for notebook in NOTEBOOKS}
    for name, following in zip(order, order[1:] + order[:1], strict=True):
        assert re.match(rf"\*\*Next:.*\({following}.ipynb\)", cells[name][-1].source)
    (parts,) = (cell.source for cell in cells[order[0]] if "parts = {" in cell.source)
    assert re.findall(r'"(\d\d_\w+)":', parts) == order[1:]


@each_notebook
def test_no_notebook_reads_a_table_of_a_later_one(notebook):
    def source(path):
        return "\n".join(cell.source for cell in nbformat.read(path, 4).cells)

    earlier = "\n".join(source(path) for path in NOTEBOOKS if path < notebook)
    made = re.findall(r'paper\.(?:save|show)\(.*?, "(\w+)"', earlier)
    assert set(re.findall(r'FIGURES / "(\w+)\.csv"', source(notebook))) <= {"claims", *made}


def test_each_series_of_a_published_figure_has_a_name():
    for picture in contents("figures/*.pdf"):
        assert pd.read_csv(picture.with_suffix(".csv")).series.notna().all(), picture.name
