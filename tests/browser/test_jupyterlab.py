import contextlib
import json
import os
import re
import subprocess
import time

import nbformat
import psutil
import pytest
from playwright.sync_api import expect

from tests.oracle import BIN, ROOT

pytestmark = [pytest.mark.browser, pytest.mark.notebooks]
ERRORS = ".jp-OutputArea [data-mime-type='application/vnd.jupyter.stderr']"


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


@pytest.fixture
def run_all(page, tmp_path):
    """Serve a folder on loopback, and yield a function that runs a notebook there."""
    folders = (
        "JUPYTER_RUNTIME_DIR",
        "JUPYTER_CONFIG_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
        "MRLIB_OUTPUT",
    )
    env = os.environ | {name: str(tmp_path / name) for name in folders}
    env["PATH"] = f"{BIN}{os.pathsep}{env['PATH']}"
    del env["TQDM_DISABLE"]
    command = [
        BIN / "jupyter-lab",
        "--no-browser",
        "--ip=127.0.0.1",
        "--allow-root",
        "--LabApp.news_url=None",
    ]
    command += [
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    server = subprocess.Popen(command, cwd=tmp_path, env=env)
    try:
        deadline = time.monotonic() + 120
        while not any(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.2)
        info = json.loads(
            next(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json")).read_text("utf-8")
        )

        def run(notebook, name):
            nbformat.write(notebook, tmp_path / name)
            page.goto(f"{info['url']}lab/tree/{name}?token={info['token']}&reset")
            page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
            choose(page, "Run", "Run All Cells")

        yield run
    finally:
        started = (
            psutil.Process(server.pid).children(recursive=True) if server.poll() is None else []
        )
        for process in (server, *started):  # Asking a busy server to stop can hang it.
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        server.wait()


def test_playground_in_jupyterlab(page, run_all):
    page.set_viewport_size({"width": 1024, "height": 1600})
    run_all(edited("08_playground", "sizes = [16384]", "sizes = [256]"), "playground.ipynb")
    last = page.locator(".jp-CodeCell").last
    picture, status = last.locator("img.widget-image"), last.locator("div.widget-label")
    expect(status).to_have_text("t = 0.0, m = +0.000")
    expect(last).to_be_in_viewport()
    expect(page.locator("details").last).not_to_have_attribute("open", re.compile(""))
    chart, cell = last.locator("svg:has(polyline)").bounding_box(), last.bounding_box()
    assert chart["x"] + chart["width"] <= cell["x"] + cell["width"]

    before = picture.screenshot()
    last.locator(".widget-slider", has_text="density").locator(".noUi-handle").press("ArrowRight")
    expect(status).to_have_text(re.compile(r"t = 0\.0, m = \+0\.02"))
    last.get_by_role("button", name="Step").click()
    expect(status).to_contain_text("t = 2.0,")
    last.get_by_role("button", name="Play").click()
    expect(last.get_by_text("This run is over")).to_be_visible()
    expect(last.get_by_role("button", name="Play")).to_be_visible()
    assert picture.screenshot() != before
    last.get_by_role("button", name="New run").click()
    expect(last.get_by_text("This run is over")).to_have_count(0)
    assert page.locator(ERRORS).count() == 0


def test_a_long_call_reports_from_inside_a_batch_and_leaves_only_its_result(page, run_all):
    call = """
import mrlib
try:
    mrlib.simulate(mrlib.hypercubic(256), runs=4096)
except KeyboardInterrupt:
    print("stop" + "ped")
"""
    kernel = saved("01_mean_field").metadata
    cell = nbformat.v4.new_code_cell(call)
    run_all(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), "long.ipynb")
    output = page.locator(".jp-OutputArea")
    expect(output).to_contain_text(re.compile(r"\d:\d\d, [1-9]\d* of 4,096 runs over, t = \d"))
    choose(page, "Kernel", "Interrupt Kernel")
    expect(output).to_have_text("stopped")
    choose(page, "File", "Save Notebook")
    expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)
    page.reload()
    expect(output).to_have_text("stopped")


def test_mistakes_in_a_copy_are_named(page, run_all):
    run_all(edited("01_mean_field", "runs = 1000", "runs = -5"), "settings.ipynb")
    message = page.locator(".jp-CodeCell").nth(1).locator(ERRORS)
    expect(message).to_have_text(
        re.compile(r"^Please change the settings above: runs .{0,60}-5\s*$")
    )

    run_all(edited("01_mean_field", r"\tag{2}", r"+ 1 \tag{2}"), "equation.ipynb")
    expect(page.get_by_text("Eq. 2 is typeset as").last).to_be_attached()
    expect(page.get_by_text("as last saved in equation.ipynb")).to_be_attached()
