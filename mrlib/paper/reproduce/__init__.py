"""Run the notebooks side by side into a folder, and typeset the article from what they save."""

import json
import shutil
import sys
import threading
import time
from collections.abc import Sequence
from concurrent import futures
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from mrlib import files, machine
from mrlib.arguments import near_match
from mrlib.paper import article, contents, output_folder
from mrlib.paper.claims import rows as ledger
from mrlib.paper.reproduce.execution import Execution, parameter_names

_NOTEBOOK_BYTES = 10**9
"""More than any notebook needs, unless it simulates the scaling study."""
_NOTEBOOKS_PER_CORE = 1.5
"""Each waits while its kernel starts and ends."""
_PATIENCE_SECONDS = 0.2
"""On Windows, a wait without a timeout ignores Ctrl-C."""

_OVERVIEW = "00_overview"


@dataclass(frozen=True)
class Request:
    """What `mrlib reproduce` was asked for.

    Args:
        out, only, stored, fresh, small, seed, workers, scheduler, overwrite: its options.
    """

    out: str
    only: Sequence[str] = ()
    stored: bool = False
    fresh: bool = False
    small: bool = False
    seed: int | None = None
    workers: int | None = None
    scheduler: str | None = None
    overwrite: bool = False


def _aliases(notebook: Path) -> tuple[str, ...]:
    number, _, name = notebook.stem.partition("_")
    return notebook.name, notebook.stem, name, number, str(int(number))


def select(wanted: Sequence[str]) -> list[Path]:
    """Return the notebooks that are `wanted` by number or name, or all if none is.

    Raises:
        ValueError: if one does not exist.
    """
    notebooks = contents("notebooks/*")
    by_alias = {alias: path for path in notebooks for alias in _aliases(path)}
    words = [Path(word).name for group in wanted for word in group.split(",") if word]
    for word in words:
        if word not in by_alias:
            listed = ", ".join(path.stem for path in notebooks)
            hint = f"{near_match(word, by_alias)} Choose from {listed}"
            raise ValueError(f"there is no notebook {word!r}.{hint}")
    return sorted({by_alias[word] for word in words}) or notebooks


def _parameters(source: Path, request: Request) -> dict[str, Any]:
    """Pass on the options that a notebook takes. Only the scaling study is stored by default."""
    about = nbformat.read(source, 4).metadata.mrlib
    stored_by_default = about.get("shelf") == "scaling" and not (request.fresh or request.small)
    wishes = {
        "seed": request.seed,
        "workers": request.workers,
        "scheduler": request.scheduler,
        "use_stored": request.stored or stored_by_default,
        "output_dir": "../figures",
    }
    known = parameter_names(source)
    parameters = {name: wish for name, wish in wishes.items() if name in known and wish is not None}
    if request.small:
        parameters |= json.loads(json.dumps(about.small))  # as plain dictionaries and lists
    return parameters


def _at_once(n_notebooks: int, request: Request) -> int:
    if request.fresh:  # The scaling study fills all cores, and shares its costliest samples.
        return 1
    for_cores = _NOTEBOOKS_PER_CORE * (request.workers or machine.default_workers())
    for_memory = machine.available_memory() // _NOTEBOOK_BYTES
    return max(1, int(min(for_cores, for_memory, n_notebooks)))


def _run_together(executions: list[Execution], request: Request) -> None:
    """Give each a thread, which only waits for its kernel. A failure or an interrupt ends all."""
    at_once = _at_once(len(executions), request)
    stop = threading.Event()
    pool = futures.ThreadPoolExecutor(at_once)
    try:
        running = {pool.submit(each.run, stop, show_progress=at_once == 1) for each in executions}
        while running:
            finished, running = futures.wait(running, _PATIENCE_SECONDS)
            for future in finished:
                future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def reproduce(request: Request) -> None:
    """Run the notebooks of a `request` into `out/notebooks`, and their files into `out/figures`.

    The article is then typeset from these, and from the published results of any other notebook.
    """
    began = time.monotonic()
    figures = output_folder("--out", Path(request.out) / "figures")
    folder = figures.parent / "notebooks"
    executions = [
        Execution(source, folder / source.name, _parameters(source, request), request.overwrite)
        for source in select(request.only)
    ]
    for execution in executions:
        execution.refuse_edited()
    folder.mkdir(parents=True, exist_ok=True)

    # The overview comes last, as it gathers the claims.
    try:
        _run_together([each for each in executions if each.source.stem != _OVERVIEW], request)
        _run_together([each for each in executions if each.source.stem == _OVERVIEW], request)
    except BaseException:  # A kernel that is killed while it writes leaves its draft.
        for drafts in list(figures.rglob(f"{files.DRAFTS}*")):
            shutil.rmtree(drafts, ignore_errors=True)
        raise
    ledger.ledger(figures)
    article.build(figures, figures.parent / article.NAME)
    seconds = time.monotonic() - began
    print(f"Wrote {folder}, {figures} and {article.NAME} in {seconds:.0f} s", file=sys.stderr)
