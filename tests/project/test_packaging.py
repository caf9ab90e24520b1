import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import mrlib
from mrlib.paper import contents
from tests.oracle import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "processor"),
    [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64")],
)
def test_the_lock_satisfies_pyproject_on_each_platform(system, processor):
    here = {"python_version": "3.11", "python_full_version": "3.11.9"}
    here |= {"sys_platform": system, "platform_machine": processor}

    def applying(lines):
        return [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(here)]

    lines = (ROOT / "requirements.lock").read_text("utf-8").splitlines()
    locked = {r.name: str(r.specifier)[2:] for r in applying(lines)}
    extras = [r for extra in PROJECT["optional-dependencies"].values() for r in extra]
    for wanted in applying(PROJECT["dependencies"] + extras):
        assert locked[wanted.name] in wanted.specifier
    assert (locked["numba"] == "0.62.1") == ((system, processor) == ("darwin", "x86_64"))


def test_what_mrlib_imports_is_declared():
    extras = [r for name in ("dask", "formats") for r in PROJECT["optional-dependencies"][name]]
    declared = {Requirement(r).name for r in PROJECT["dependencies"] + extras} | {"distributed"}
    pattern, providers = (
        r"^\s*(?:from (\w+)\S* import|import (\w+)\S*(?: as \w+)?$)",
        packages_distributions(),
    )
    for path in (ROOT / "mrlib").rglob("*.py"):
        names = {a or b for a, b in re.findall(pattern, path.read_text("utf-8"), re.M)}
        for name in names - sys.stdlib_module_names - {"mrlib"}:
            assert canonicalize_name(providers[name][0]) in declared, (path.name, name)


def test_conda_and_binder_install_the_locked_project():
    oldest = PROJECT["requires-python"].replace(">=", "python=")
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    extras = ",".join(PROJECT["optional-dependencies"])
    assert oldest in conda and pip["pip"] == ["-c requirements.lock", f"-e .[{extras}]"]
    binder = yaml.safe_load((ROOT / "binder" / "environment.yml").read_bytes())
    assert binder["dependencies"] == [oldest]
    # An extra would bring our JupyterLab, which Binder's own notebook package refuses.
    script = ROOT / "binder" / "postBuild"
    assert script.read_bytes().endswith(b"-c requirements.lock -e .\n") and os.access(
        script, os.X_OK
    )
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == mrlib.__version__


@pytest.mark.skipif(not shutil.which("make") or sys.platform == "win32", reason="needs make")
def test_make_works_in_a_folder_with_a_space(tmp_path):
    (folder := tmp_path / "my papers").mkdir()
    for name in ("Makefile", "pyproject.toml", "requirements.lock", "package-lock.json"):
        shutil.copy(ROOT / name, folder)
    targets = [
        "paper",
        "figures",
        "scaling",
        "notebooks",
        "test",
        "lab",
        "html",
        "bench",
        "coverage",
    ]
    commands = subprocess.check_output(["make", "-n", "--no-print-directory", *targets], cwd=folder)
    assert b"mrlib reproduce" in commands and b"my papers" not in commands


@pytest.mark.notebooks
def test_wheel_reproduces_in_an_empty_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    site, work, blocked = tmp_path / "site", tmp_path / "work", tmp_path / "file"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    # Files in place of numba's cache folders make them unwritable, even for root.
    for path in (blocked, *(folder / "__pycache__" for folder in site.glob("mrlib/*/"))):
        path.touch()
    work.mkdir()
    before = set(site.rglob("*"))
    env = os.environ | {
        "PYTHONPATH": f"{site}{os.pathsep}{os.environ['PYTHONPATH']}",
        "PYTHONDONTWRITEBYTECODE": "1",
        "NUMBA_CACHE_DIR": str(blocked),
    }
    code = f"from mrlib.paper import cli; assert {str(site)!r} in cli.__file__; exit(cli.main())"

    options = ["--out", "res{old}", "--stored", "--only", "04"]
    command = [sys.executable, "-c", code, "reproduce", *options]
    done = subprocess.run(command, cwd=work, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "IPKernelApp" not in done.stderr
    path = work / "res{old}" / "notebooks" / "04_consensus_times.ipynb"
    assert (
        "used stored samples" in path.read_text("utf-8")
        and (work / "res{old}/figures/fig3_consensus_time.pdf").exists()
    )
    assert (work / "res{old}" / "article.pdf").read_bytes().startswith(b"%PDF")
    assert set(site.rglob("*")) == before


def test_a_readers_files_are_neither_packed_nor_run(tmp_path):
    for name in ("mrlib", "notebooks", "figures"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "hatch_build.py", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("notebooks/05_asymptotics_mine.ipynb", "figures/samples/paper/mine.npz", "mine"):
        (tmp_path / name).touch()
    subprocess.run([sys.executable, "-m", "hatchling", "build"], cwd=tmp_path, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        in_wheel = wheel.namelist()
    with tarfile.open(next(tmp_path.glob("dist/*.tar.gz"))) as sdist:
        in_sdist = sdist.getnames()
    for names in (in_wheel, in_sdist):
        assert [name for name in names if "mine" in name] == []
        assert sum(name.endswith(".ipynb") for name in names) == len(contents("notebooks/*"))
    assert any(name.endswith("hatch_build.py") for name in in_sdist)

    code = "from mrlib.paper.reproduce import select; print(*select(['05']), len(select([])))"
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    original = tmp_path / "notebooks" / "05_asymptotics.ipynb"
    assert said.strip() == f"{original} {len(contents('notebooks/*'))}"
