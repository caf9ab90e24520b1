"""The one object that a notebook holds: its parameters, samples, figures and claims."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import mrlib
from mrlib.paper import claims, figures, parameters
from mrlib.paper.locations import FIGURES, output_folder


def _connect(scheduler: str) -> Executor:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            'scheduler needs Dask: install the project with its "dask" extra'
        ) from None
    try:
        return Client(scheduler, timeout=5, set_as_default=False).get_executor(pure=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"scheduler {scheduler!r} cannot be reached: {error}") from None


def say(text: str) -> None:
    """Show a sentence that contains computed numbers."""
    display(Markdown(text))


def table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Show a table. The header is Markdown; the cells are plain text."""
    cells = (map(claims.escape, row) for row in rows)
    say("\n".join(f"| {' | '.join(row)} |" for row in [header, [":--"] * len(header), *cells]))


class Notebook:
    """Check a notebook's parameters in place, and give it somewhere to simulate and write.

    Args:
        name: the notebook's file name, without its ending.
        namespace: its `globals()`.
        shelf: the folder of samples that it uses, "paper" or "scaling".
        readers: how to read each parameter besides those of `parameters.COMMON`.
    """

    def __init__(
        self,
        name: str,
        namespace: dict[str, Any],
        *,
        shelf: str = "paper",
        **readers: parameters.Reader,
    ) -> None:
        values = parameters.read(namespace, readers)
        self.folder = output_folder("output_dir", values["output_dir"])
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"output_dir {self.folder} cannot be made: {error.strerror}") from None
        published = [FIGURES / "samples" / shelf] if values.get("use_stored", True) else []
        self._options: Mapping[str, Any] = {
            "seed": values.get("seed"),
            "workers": values.get("workers"),
            "executor": _connect(values["scheduler"]) if values.get("scheduler") else None,
            "store": mrlib.Store(self.folder / "samples" / shelf, also_read=published),
        }
        self.claims = claims.Claims(name)
        self._runs = self._reused = 0
        plt.rcParams.update(figures.STYLE)

    def simulate(self, system: mrlib.System, **options: Any) -> mrlib.Runs:
        """Call `mrlib.simulate` with the notebook's seed, workers and store."""
        runs = mrlib.simulate(system, **{**self._options, **options})
        self._runs, self._reused = self._runs + len(runs), self._reused + runs.reused
        return runs

    def trace(self, system: mrlib.System, times: ArrayLike, **options: Any) -> mrlib.Trace:
        """Call `mrlib.trace` likewise, keeping observables only."""
        seen = mrlib.trace(system, times, **{"configurations": False, **self._options, **options})
        self._runs, self._reused = self._runs + seen.runs, self._reused + seen.reused
        return seen

    def show(self, figure: Figure, name: str) -> None:
        """Save a figure with its numbers, and show it."""
        figures.save(figure, self.folder / name)
        plt.close(figure)
        png, width = (self.folder / f"{name}.png").read_bytes(), round(100 * figure.get_figwidth())
        display(Image(png, width=width, alt=name.replace("_", " ")))

    def finish(self) -> None:
        """Save the claims, and say where the samples came from."""
        claims.write(
            self.folder / "claims" / f"{self.claims.notebook}.csv", self.claims.rows.values()
        )
        if self._reused == self._runs > 0:
            say(f"*This notebook used stored samples: {self._runs:,} runs.*")
        elif self._runs:
            fresh = self._runs - self._reused
            say(f"*This notebook simulated {fresh:,} runs anew, and reused {self._reused:,}.*")
