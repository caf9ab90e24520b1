"""The saved notebooks, and what they hold."""

import re
import subprocess

import nbformat
import pytest

from mrlib.paper import contents

NOTEBOOKS = contents("notebooks/*")
each_notebook = pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)


def run(*command, **options):
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)


def figures_shown(notebook):
    outputs = (
        output for cell in nbformat.read(notebook, 4).cells for output in cell.get("outputs", [])
    )
    return {
        o.metadata["image/png"]["alt"].replace(" ", "_")
        for o in outputs
        if "image/png" in o.get("data", {})
    }


def solutions(notebook):
    cells = nbformat.read(notebook, 4).cells
    hidden = (c.source for c in cells if "solution" in c.metadata.get("tags", []))
    return [
        re.fullmatch(r"<details>.*```python\n(.*)\n```\s*</details>", s, re.S)[1] for s in hidden
    ]


def with_solutions(notebook, folder):
    """Copy a notebook, with its solutions as cells at the end."""
    whole = nbformat.read(notebook, 4)
    whole.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
    nbformat.write(whole, copy := folder / notebook.name)
    return copy
