import contextlib
import json
import os
import re
import socket
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from playwright.sync_api import expect

from tests.oracle import BIN, ROOT

pytestmark = [pytest.mark.browser, pytest.mark.notebooks]
ERRORS = ".jp-OutputArea [data-mime-type='application/vnd.jupyter.stderr']"
LAPTOP = {"width": 1280, "height": 720}


def saved(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4)


def edited(name, old, new):
    notebook = saved(name)
    cell = next(cell for cell in notebook.cells if old in cell.source)
    cell.source = cell.source.replace(old, new)
    return notebook


def choose(page, menu, entry):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(entry, exact=True).click()


def retype(page, old, new):
    line = page.locator(".cm-line", has_text=old)
    line.click()
    page.wait_for_timeout(1500)  # On a busy machine, JupyterLab now takes the focus away again.
    line.click()
    expect(page.locator(".cm-content", has_text=old)).to_be_focused()
    page.keyboard.press("End")
    page.keyboard.press("Shift+Home")
    page.keyboard.type(new)


def save_and_reload(page):
    choose(page, "File", "Save Notebook")
    expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)
    page.reload()


def check_stays_in_sight(message):
    expect(message).to_be_in_viewport()
    message.page.wait_for_timeout(2000)  # JupyterLab may still scroll.
    expect(message).to_be_in_viewport()


def check_results_alone(page):
    """Wait for a notebook's last words, and find no error and no trace of progress."""
    outputs = page.locator(".jp-OutputArea-output")
    expect(outputs.filter(has_text="This notebook simulated")).to_be_attached()
    assert outputs.filter(has_text=re.compile("runs over|Warning|widget")).all_inner_texts() == []
    assert page.locator(ERRORS).all_inner_texts() == []


def free_port():
    """Servers that start together would all find the default port free, and all but one fail."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(folder):
    """That of the server and its kernels, which keep everything in the tests' own `folder`."""
    names = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    env = os.environ | {name: str(folder / name) for name in (*names, "MRLIB_OUTPUT")}
    env["PATH"] = f"{BIN}{os.pathsep}{env['PATH']}"
    del env["TQDM_DISABLE"]
    return env


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Serve a folder on loopback, and yield what the server says of itself."""
    folder = tmp_path_factory.mktemp("lab")
    command = [
        BIN / "jupyter-lab",
        "--no-browser",
        "--ip=127.0.0.1",
        f"--port={free_port()}",
        "--allow-root",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    process = psutil.Popen(command, cwd=folder, env=environment(folder))
    try:
        deadline = time.monotonic() + 120
        while not any(folder.glob("JUPYTER_RUNTIME_DIR/jpserver-*-open.html")):
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.2)
        yield json.loads(next(folder.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json")).read_bytes())
    finally:
        started = process.children(recursive=True) if process.poll() is None else []
        for each in (process, *started):  # Asking a busy server to stop can hang it.
            with contextlib.suppress(psutil.NoSuchProcess):
                each.kill()
        process.wait()


@pytest.fixture
def run_all(page, server):
    """Return a function that opens a notebook in JupyterLab, and runs it."""

    def run(notebook, name):
        nbformat.write(notebook, Path(server["root_dir"]) / name)
        page.goto(f"{server['url']}lab/tree/{name}?token={server['token']}&reset")
        page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
        choose(page, "Run", "Run All Cells")

    return run


def test_the_playground_plays_in_jupyterlab_and_again_without_a_kernel(page, run_all):
    def check_plays():
        frame = page.frame_locator("iframe[title=Playground]")
        frame.get_by_role("button", name="Play").click()
        expect(frame.locator("#status")).to_contain_text("has won")
        expect(page.locator("iframe[title=Playground]")).to_be_visible()

    notebook = edited("08_playground", "sizes = [16384]", "sizes = [64]")
    del notebook.cells[4:]
    notebook.cells[-1].outputs = []
    run_all(notebook, "playground.ipynb")
    check_plays()
    save_and_reload(page)
    page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
    choose(page, "Kernel", "Shut Down Kernel")
    check_plays()
    assert page.locator(ERRORS).count() == 0


def test_long_calls_report_truly_and_leave_only_their_result(page, run_all):
    call = """
import mrlib
for system in mrlib.hypercubic(192), mrlib.ring(10**5), mrlib.complete(10**6):
    try:
        mrlib.simulate(system, runs=4096)
    except KeyboardInterrupt:
        pass
print("stop" + "ped")
"""
    kernel = saved("01_mean_field").metadata
    cell = nbformat.v4.new_code_cell(call)
    run_all(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), "long.ipynb")
    output = page.locator(".jp-OutputArea")
    expect(output).to_contain_text(re.compile(r"\d:\d\d, [1-9]\d* of 4,096 runs over, t = [1-9]"))
    expect(output).to_contain_text(re.compile("slow runs.*max_time", re.DOTALL))
    for system in ("ring", "complete"):
        choose(page, "Kernel", "Interrupt Kernel")
        expect(output).to_contain_text(re.compile(rf"{system}.*, [1-9][\d,]* of 4,096 runs over"))
        assert "t = 0" not in output.text_content()
    choose(page, "Kernel", "Interrupt Kernel")
    expect(output).to_have_text("stopped")
    save_and_reload(page)
    expect(output).to_have_text("stopped")


def test_a_first_run_compiles_and_leaves_results_alone(page, run_all, tmp_path):
    notebook = edited("03_exit_probability", "seed = 2003", "sizes, runs, seed = [200], 100, 1")
    empty_cache = f"import os; os.environ['NUMBA_CACHE_DIR'] = {str(tmp_path)!r}"
    first, last = map(nbformat.v4.new_code_cell, (empty_cache, "paper.finish()"))
    notebook.cells = [first, *notebook.cells[:4], last]
    run_all(notebook, "first.ipynb")
    expect(page.get_by_text("compiling, only once").first).to_be_attached()
    check_results_alone(page)
    assert any(tmp_path.rglob("*.nbc"))
    save_and_reload(page)
    check_results_alone(page)


def test_a_refused_setting_is_named_in_sight(page, run_all):
    page.set_viewport_size(LAPTOP)
    run_all(edited("01_mean_field", "runs = 1000", "runs = -5"), "settings.ipynb")
    message = page.locator(".jp-CodeCell").nth(1).locator(ERRORS)
    expect(message).to_have_text(re.compile(r"^Please change the settings above: runs .*-5\s*$"))
    check_stays_in_sight(message)

    retype(page, "runs = -5", "sizes = 10,000; runs = 30")
    choose(page, "Run", "Run All Cells")
    expect(message).to_contain_text("comma")
    check_stays_in_sight(message)
    assert max(map(len, message.text_content().splitlines())) <= 70  # So no number is broken.

    retype(page, "sizes = 10,000", "sizes = [5, 6]; runs = 30")
    choose(page, "Run", "Run All Cells")
    check_results_alone(page)

    retype(page, "sizes = [5, 6]", "runs = 10 000")
    choose(page, "Run", "Run All Cells")
    expect(page.locator(ERRORS).first).to_contain_text("SyntaxError")
    check_stays_in_sight(page.locator(ERRORS).last)
    expect(page.get_by_text("This notebook simulated")).to_have_count(0)


def test_a_wrong_equation_in_a_copy_is_named_in_sight(page, run_all):
    page.set_viewport_size(LAPTOP)
    run_all(edited("01_mean_field", "(E_n-E_{n-1}).", "(E_n-E_{n-1}) + 1."), "equation.ipynb")
    message = page.locator(ERRORS)
    expect(message).to_contain_text("Please mend the formula in this cell: Eq. 2 is typeset")
    check_stays_in_sight(message)
    right, wrong = (
        page.locator(".jp-CodeCell", has_text=f"# Eq. {tag}").first for tag in ("1a", 2)
    )
    expect(right.locator("mjx-container[display=true]")).to_contain_text("(1a)")
    expect(right).to_contain_text("✓")
    expect(wrong.locator("mjx-container[display=true]")).to_be_visible()
    expect(wrong).not_to_contain_text("✓")

    message.hover()
    page.mouse.wheel(0, 2000)
    expect(message).not_to_be_in_viewport()
    page.wait_for_timeout(1000)  # The page must not spring back.
    expect(message).not_to_be_in_viewport()
