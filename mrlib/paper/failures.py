"""How a notebook shows an error: briefly if the reader can mend it, and always in sight."""

import contextlib
import os
import textwrap
import time
from collections.abc import Iterator

from IPython.core.getipython import get_ipython
from IPython.core.interactiveshell import ExecutionResult, InteractiveShell
from IPython.display import display

_SCROLL_HERE = """
clearInterval(window.mrlibScrolling);
element.style.scrollMargin = "16em 0 4em";
const scrolling = setInterval(() => element.scrollIntoView({block: "nearest"}), 200);
window.mrlibScrolling = scrolling;

const letGo = () => clearInterval(scrolling);
setTimeout(letGo, 15000);
for (const action of ["wheel", "pointerdown", "keydown"])
    addEventListener(action, letGo, {capture: true, once: true});
"""
"""Hold the output, `element`, in view until the reader acts. JupyterLab itself can scroll late."""
_SENDING_SECONDS = 1.0
"""Time for Run All to send the later cells. A failure cancels only those that have arrived."""
_LINE_LENGTH = 70
"""It fits a small window. JupyterLab would break a longer line anywhere, even inside a number."""


def _shell() -> InteractiveShell | None:
    """Return the shell that runs the cells, if they are open in Jupyter and not in papermill."""
    return get_ipython() if "JPY_SESSION_NAME" in os.environ else None


def _lines(message: str) -> list[str]:
    if not _shell():  # A log is easier to search if the message stays whole.
        return [message]
    return textwrap.wrap(message, _LINE_LENGTH, break_long_words=False, break_on_hyphens=False)


@contextlib.contextmanager
def briefly(lead: str) -> Iterator[None]:
    """Have Jupyter show a refusal after this `lead`, without a traceback."""
    try:
        yield
    except (TypeError, ValueError) as error:
        lines = _lines(f"{lead}: {error}")
        error._render_traceback_ = lambda: lines  # type: ignore[union-attr]
        raise


def _scroll_to_error(result: ExecutionResult) -> None:
    if isinstance(
        result.error_before_exec or result.error_in_exec, Exception
    ):  # An interrupt is none.
        time.sleep(_SENDING_SECONDS)
        display({"application/javascript": _SCROLL_HERE}, raw=True)


def keep_in_sight() -> None:
    """Stop at any cell that fails, and scroll there, since Run All leaves the reader at the end."""
    if shell := _shell():
        shell.events.register("post_run_cell", _scroll_to_error)  # A second time does nothing.
