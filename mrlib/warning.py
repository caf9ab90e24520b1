"""Warnings that point at the user's own line, however deep in mrlib they arise."""

import inspect
import itertools
import warnings


def _is_ours(frame: inspect.FrameInfo) -> bool:
    return bool(frame.frame.f_globals.get("__name__", "").startswith("mrlib."))


def warn(warning: Warning) -> None:
    """Issue a `warning` from the innermost call that is not mrlib's."""
    ours = list(itertools.takewhile(_is_ours, inspect.stack(context=0)))
    warnings.warn(warning, stacklevel=len(ours) + 1)
