"""One line that reports on a long call: in a notebook, on a terminal, or in a log."""

import shutil
import sys
import time
from typing import Any, Protocol

_LOG_SPACING = 4
"""A log gets a line whenever the call has become this many times older."""


class StatusLine(Protocol):
    """A place for a line of text that keeps changing."""

    def show(self, text: str, remark: str) -> None:
        """Show the `text`, and a `remark` that seldom changes."""

    def close(self) -> None:
        """Take the line away, where that is possible."""


class _InNotebook:
    """Plain text in a cell's output. A widget would leave an error behind in the saved file."""

    def __init__(self) -> None:
        from IPython.display import display

        self._output: Any = display({}, raw=True, display_id=True)

    def show(self, text: str, remark: str) -> None:
        self._output.update({"text/plain": f"{text}\n{remark}".strip()}, raw=True)

    def close(self) -> None:
        self._output.update({}, raw=True)


class _OnTerminal:
    """A line that is redrawn in place. Each remark stays above it."""

    def __init__(self) -> None:
        self._remarks = {""}

    def _draw(self, text: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text:{width}.{width}}\r", end="", file=sys.stderr, flush=True)

    def show(self, text: str, remark: str) -> None:
        if remark not in self._remarks:
            self._remarks.add(remark)
            self._draw("")
            print(remark, file=sys.stderr)
        self._draw(text)

    def close(self) -> None:
        self._draw("")


class _InLog:
    """Whole lines, at ever longer intervals, and each remark once."""

    def __init__(self, began: float) -> None:
        self._began = began
        self._next_age = 0.0
        self._remarks = {""}

    def show(self, text: str, remark: str) -> None:
        age = time.monotonic() - self._began
        if age >= self._next_age:
            self._next_age = _LOG_SPACING * max(age, 1)
            print(text, file=sys.stderr, flush=True)
        if remark not in self._remarks:
            self._remarks.add(remark)
            print(remark, file=sys.stderr, flush=True)

    def close(self) -> None:
        pass


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def open_line(began: float) -> StatusLine:
    """Return the line that suits this process, for a call that `began` at this monotonic time."""
    if _is_notebook():
        return _InNotebook()
    if sys.stderr is not None and sys.stderr.isatty():
        return _OnTerminal()
    return _InLog(began)
