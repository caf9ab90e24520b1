"""The one object that a notebook holds: its parameters, samples, figures and claims."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
from IPython.display import Image, display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import mrlib
from mrlib import files
from mrlib.arrays import Array
from mrlib.paper import FIGURES, claims, failures, figure_files, figures, output_folder, parameters
from mrlib.paper.claims.markdown import say as say
from mrlib.paper.claims.markdown import table as table

if TYPE_CHECKING:
    import pandas as pd

    from mrlib.paper.typeset import Equations

_CONNECT_SECONDS = 5
_PIXELS_PER_INCH = 100


@contextmanager
def _connected(scheduler: str | None) -> Iterator[Executor | None]:
    """Connect to Dask for one call, so that no client outlives an error or the notebook."""
    if not scheduler:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError('scheduler needs Dask, which is in the extra "dask"') from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"scheduler {scheduler!r} cannot be reached: {error}") from None
    with closing(client):
        yield client.get_executor(pure=False)


def _shortfall(
    sizes: Sequence[int] | Mapping[str, Sequence[int]], needed: int | Mapping[str, int]
) -> str:
    """Say which sizes are too small to stand for a large system, if any are."""
    by_lattice = sizes if isinstance(sizes, Mapping) else {"": sizes}
    for name, spins in by_lattice.items():
        least = needed.get(name, 0) if isinstance(needed, Mapping) else needed
        if max(spins) < least:
            where = f" for {name}" if name else ""
            return f"the claims are about large systems, so sizes must reach {least}{where}"
    return ""


def _made_folder(given: str | None) -> Path:
    folder = output_folder("output_dir", given)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"output_dir {folder} cannot be made: {error.strerror}") from None
    return folder


class Notebook:
    """Check a notebook's parameters in place, and give it somewhere to simulate and write.

    Args:
        name: the notebook's file name, without its ending.
        namespace: its `globals()`.
        shelf: the folder of samples that it uses, "paper" or "scaling".
        judged_from: the fewest spins that stand for a large system, for all lattices or by name.
            If the largest of `sizes` falls short, every measured verdict is inconclusive.
        readers: how to read each parameter besides those of `parameters.COMMON`.

    Attributes:
        folder: where it writes.
        claims: what it has judged so far.
    """

    def __init__(
        self,
        name: str,
        namespace: dict[str, Any],
        *,
        shelf: str = "paper",
        judged_from: int | Mapping[str, int] = 0,
        **readers: parameters.Reader,
    ) -> None:
        failures.keep_in_sight()
        with failures.briefly("Please change the settings above"):
            values = parameters.read(namespace, readers)
            self.folder = _made_folder(values.get("output_dir"))
            with _connected(values.get("scheduler")):  # A wrong address should show at once.
                pass
        published = [FIGURES / "samples" / shelf] if values.get("use_stored", True) else []
        self._store = mrlib.Store(self.folder / "samples" / shelf, also_read=published)
        self._seed = values.get("seed")
        self._workers = values.get("workers")
        self._scheduler = values.get("scheduler")
        self.claims = claims.Claims(name)
        self.claims.withheld = _shortfall(values.get("sizes", [0]), judged_from)
        self._runs = 0
        self._reused = 0
        plt.rcParams.update(figures.STYLE)

    @cached_property
    def equations(self) -> "Equations":
        """What displays this notebook's numbered equations, and checks them."""
        from mrlib.paper.typeset import Equations  # sympy is slow to import.

        return Equations(self.claims)

    @contextmanager
    def _usual_options(self) -> Iterator[dict[str, Any]]:
        with _connected(self._scheduler) as executor:
            yield {
                "seed": self._seed,
                "workers": self._workers,
                "store": self._store,
                "executor": executor,
            }

    def simulate(self, system: mrlib.System, **options: Any) -> mrlib.Runs:
        """Call `mrlib.simulate` on `system` with `options`, and this notebook's seed and store."""
        with self._usual_options() as usual:
            runs = mrlib.simulate(system, **(usual | options))
        self._runs += len(runs)
        self._reused += runs.reused
        return runs

    def trace(self, system: mrlib.System, times: ArrayLike, **options: Any) -> mrlib.Trace:
        """Call `mrlib.trace` on `system` at `times` with `options` likewise, keeping no spins."""
        with self._usual_options() as usual:
            usual["configurations"] = False
            seen = mrlib.trace(system, times, **(usual | options))
        self._runs += seen.runs
        self._reused += seen.reused
        return seen

    def show(self, figure: Figure, name: str) -> None:
        """Save a `figure` with its numbers under this `name`, and show it."""
        figure_files.save(figure, self.folder / name)
        plt.close(figure)
        self._display(name, width=round(_PIXELS_PER_INCH * figure.get_figwidth()))

    def play(self, frames: Iterable[Array], captions: Iterable[str], name: str) -> None:
        """Save `frames` of spins with their `captions` as a film of this `name`, and show it."""
        width = figure_files.save_movie(frames, captions, self.folder / name)
        self._display(name, width)

    def save(self, frame: "pd.DataFrame", name: str, **options: Any) -> None:
        """Save a `frame` as a CSV of this `name`, to six digits unless the `options` differ."""
        usual = {"index": False, "float_format": "%.6g", "lineterminator": "\n"}
        files.write(self.folder / f"{name}.csv", frame.to_csv(**(usual | options)))

    def _display(self, name: str, width: int) -> None:
        png = (self.folder / f"{name}.png").read_bytes()
        display(Image(png, width=width, alt=name.replace("_", " ")))

    def finish(self) -> None:
        """Save and show the claims, and say where the samples came from."""
        rows = self.claims.rows.values()
        claims.write(self.folder / "claims" / f"{self.claims.notebook}.csv", rows)
        if rows:
            display(claims.as_markdown(rows, link=False))
        if self.claims.withheld:
            say(f"*No measurement is judged here: {self.claims.withheld}.*")
        if fresh := self._runs - self._reused:
            say(f"*This notebook simulated {fresh:,} runs anew, and reused {self._reused:,}.*")
        elif self._runs:
            say(f"*This notebook used stored samples: {self._runs:,} runs.*")
