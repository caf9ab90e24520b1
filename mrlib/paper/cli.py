"""The `mrlib` command: its arguments, and its exit status."""

import argparse
import logging
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import mrlib

_BY_SIGNAL = 128
"""Shells give a command that a signal has ended this status, plus the signal's number."""


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which ends the command as tidily as Ctrl-C."""


def _terminate(*_: object) -> None:
    raise _Terminated


@contextmanager
def _catching_sigterm() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # No other may catch signals.
        yield
        return
    before = signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("mrlib", description="Majority rule as an executable paper.")
    parser.add_argument("--version", action="version", version=f"mrlib {mrlib.__version__}")
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "reproduce",
        help="run the notebooks and write their figures",
        description="Run the notebooks into DIR/notebooks and their figures into DIR/figures, "
        "and typeset DIR/article.pdf. "
        "The paper is simulated anew, and the scaling study (from 09 on) uses its stored samples. "
        "An interrupted run resumes from the samples in DIR.",
    )
    add = command.add_argument
    add("--out", required=True, metavar="DIR", help="the folder to write to")
    add("--only", nargs="+", default=[], metavar="NOTEBOOK", help="numbers or names, such as 01 03")
    mode = command.add_mutually_exclusive_group().add_argument
    mode("--stored", action="store_true", help="use the stored samples throughout")
    mode("--fresh", action="store_true", help="use none: that takes hours")
    mode("--small", action="store_true", help="simulate everything anew at small sizes")
    add("--seed", type=int, help="replace the notebooks' seed, which needs new samples")
    add("--workers", type=int, help="the number of threads; by default one for each core")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler to simulate on")
    add("--overwrite", action="store_true", help="replace notebooks in DIR even if edited")
    return parser


def _reproduce(arguments: argparse.Namespace) -> None:
    from mrlib.paper import reproduce  # papermill and typst are slow to load, and --help is not.

    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # Its errors are raised too.
    options = {name: value for name, value in vars(arguments).items() if name != "command"}
    reproduce.reproduce(reproduce.Request(**options))


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with the arguments `argv`, or the process's own. Return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        with _catching_sigterm():
            _reproduce(arguments)
    except (ValueError, RuntimeError, OSError) as error:
        print(f"mrlib: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as interrupt:
        print("mrlib: interrupted; the same command resumes", file=sys.stderr)
        return _BY_SIGNAL + (
            signal.SIGTERM if isinstance(interrupt, _Terminated) else signal.SIGINT
        )
    return 0
