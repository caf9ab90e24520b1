"""Run one notebook in a Jupyter kernel of its own, without overwriting a reader's edits."""

import hashlib
import json
import sys
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import papermill

from mrlib import files, machine
from mrlib.paper.reproduce import kernel


def _literal(path: Path) -> str:
    """papermill fills in {names} in a path, so double the braces that are part of it."""
    return str(path).replace("{", "{{").replace("}", "}}")


def parameter_names(notebook: Path) -> set[str]:
    """Return the parameters that a `notebook` takes."""
    return set(papermill.inspect_notebook(_literal(notebook)))


def _fingerprint(notebook: nbformat.NotebookNode) -> str:
    """Digest what a reader writes: the cells' text, and not their outputs."""
    cells = [(cell.cell_type, cell.source) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def _is_as_we_wrote_it(path: Path) -> bool:
    try:
        notebook = nbformat.read(path, 4)
        return notebook.metadata.mrlib.written == _fingerprint(notebook)
    except Exception:  # Whatever it is, we did not write it.
        return False


@dataclass(frozen=True)
class Execution:
    """A notebook to run.

    Args:
        source: the notebook.
        target: where its executed copy goes.
        parameters: those that replace its own.
        overwrite: whether to replace a target that a reader has edited.
    """

    source: Path
    target: Path
    parameters: dict[str, Any]
    overwrite: bool

    def refuse_edited(self) -> None:
        """Stop if the run would destroy a reader's work.

        Raises:
            ValueError: if it would.
        """
        if self.overwrite or not self.target.exists() or _is_as_we_wrote_it(self.target):
            return
        raise ValueError(
            f"{self.target} has been edited; move it, change --out, or pass --overwrite"
        )

    def _execute(self, folder: Path, stop: threading.Event, bar: bool) -> nbformat.NotebookNode:
        """Run it, with its kernel's sockets in a temporary `folder`."""
        name = self.source.stem
        draft = folder / self.source.name
        try:
            return papermill.execute_notebook(
                _literal(self.source),
                _literal(draft),
                parameters=self.parameters,
                resources={"metadata": {"path": str(self.target.parent)}},
                kernel_manager_class=kernel.manager(folder, stop),
                request_save_on_cell_execute=False,
                progress_bar={"desc": f"{name:<24}", "ncols": 90} if bar else False,
            )
        except papermill.PapermillExecutionError as error:
            files.write(self._failed, draft.read_bytes())
            reason = f"{name} stopped: {error.ename}: {error.evalue}"
            raise RuntimeError(f"{reason}\nSee {self._failed}") from None
        except RuntimeError as error:
            if not str(error).startswith("Kernel died"):
                raise
            free = machine.available_memory() / 1e9
            raise RuntimeError(
                f"{name} stopped: {error}. The likely cause is that its kernel ran out of memory "
                f"({free:.1f} GB are free without it); try --workers 1, --stored or --small"
            ) from None

    @property
    def _failed(self) -> Path:
        return self.target.with_suffix(".failed.ipynb")

    def run(self, stop: threading.Event, show_progress: bool) -> None:
        """Run it until `stop` is set, with a bar if `show_progress`, and put the copy in place.

        Raises:
            RuntimeError: if its kernel dies, or a cell fails. In that case the copy is kept
                beside the target.
        """
        with tempfile.TemporaryDirectory(prefix="mrlib-") as folder:
            notebook = self._execute(Path(folder), stop, show_progress)
        notebook.metadata.papermill["output_path"] = str(self.target)
        notebook.metadata.mrlib["written"] = _fingerprint(notebook)
        self.refuse_edited()  # It may have been edited while this ran.
        files.write(self.target, nbformat.writes(notebook) + "\n")
        self._failed.unlink(missing_ok=True)
        print(f"{self.source.stem} is done", file=sys.stderr)
