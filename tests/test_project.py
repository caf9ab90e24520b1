"""Packaging, Binder and the manual."""

import doctest
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import nbformat
import pytest
import yaml
from oracle import ROOT
from packaging.requirements import Requirement

import mrlib
from mrlib.paper import claims, cli

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_binder_lock_and_pyproject_are_in_step():
    lines = map(Requirement, (ROOT / "requirements.lock").read_text().splitlines())
    python = {"python_version": "3.11", "python_full_version": "3.11.9"}
    locked = {
        r.name: str(r.specifier)[2:] for r in lines if not r.marker or r.marker.evaluate(python)
    }
    extras = PROJECT["optional-dependencies"]
    for wanted in map(
        Requirement, PROJECT["dependencies"] + [r for extra in extras.values() for r in extra]
    ):
        assert locked[wanted.name] in wanted.specifier

    *conda, pip = yaml.safe_load((ROOT / "binder" / "environment.yml").read_text())["dependencies"]
    needed = [Requirement(r).name for r in PROJECT["dependencies"] + extras["lab"]]
    assert sorted(pip["pip"]) == sorted(f"{name}=={locked[name]}" for name in needed)
    assert PROJECT["requires-python"].replace(">=", "python=") in conda
    assert os.access(ROOT / "binder" / "postBuild", os.X_OK)
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == mrlib.__version__


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```py" in p.read_text()], ids=lambda p: p.name
)
def test_examples_in_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    assert "```python" not in page.read_text(), (
        "write examples as sessions, so that they are checked"
    )
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted and not result.failed


def test_readme_quotes_the_ledger():
    ledger = {row.id: row for row in claims.read(ROOT / "figures" / "claims.csv")}
    quoted = re.findall(r'\[([^\]]+)\]\(notebooks/(\w+)\.ipynb "([\w-]+)"\)', PAGES[0].read_text())
    assert len(quoted) >= 10
    for text, notebook, key in quoted:
        assert (
            text in (ledger[key].measured, ledger[key].verdict) and notebook == ledger[key].notebook
        )


def test_manual_names_the_whole_api():
    manual = (ROOT / "docs" / "api.md").read_text()
    assert [name for name in mrlib.__all__ if not re.search(rf"`(mrlib\.)?{name}\b", manual)] == []


def test_command_refuses_bad_requests(tmp_path, capsys):
    for arguments, message in (
        (["--out", str(tmp_path), "--only", "mean_feild"], "Did you mean 'mean_field'"),
        (["--out", str(ROOT), "--overwrite"], "only the make targets"),
    ):
        assert cli.main(["reproduce", *arguments]) == 1
        assert message in capsys.readouterr().err


@pytest.mark.notebooks
def test_wheel_reproduces_in_an_empty_folder_and_keeps_edits(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    site, work, blocked = tmp_path / "site", tmp_path / "work", tmp_path / "file"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    # Files in place of numba's cache folders make them unwritable, even for root.
    for path in (blocked, site / "mrlib" / "kernels" / "__pycache__"):
        path.touch()
    work.mkdir()
    before = set(site.rglob("*"))
    env = os.environ | {
        "PYTHONPATH": str(site),
        "PYTHONDONTWRITEBYTECODE": "1",
        "NUMBA_CACHE_DIR": str(blocked),
    }
    code = f"from mrlib.paper import cli; assert {str(site)!r} in cli.__file__; exit(cli.main())"

    def reproduce(*extra):
        command = [
            sys.executable,
            "-c",
            code,
            "reproduce",
            "--out",
            "out",
            "--stored",
            "--only",
            "12",
            *extra,
        ]
        return subprocess.run(command, cwd=work, env=env, capture_output=True, text=True)

    assert (done := reproduce()).returncode == 0, done.stderr
    path = work / "out" / "notebooks" / "12_exit_step.ipynb"
    assert (
        "used stored samples" in path.read_text() and (work / "out/figures/exit_step.pdf").exists()
    )
    assert set(site.rglob("*")) == before
    assert reproduce().returncode == 0

    notebook = nbformat.read(path, 4)
    notebook.cells[0].source += " My own note."
    nbformat.write(notebook, path)
    assert "has been edited" in reproduce().stderr and "My own note" in path.read_text()
    assert reproduce("--overwrite").returncode == 0 and "My own note" not in path.read_text()
