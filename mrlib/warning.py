"""Warnings that point at the user's own line, however deep in mrlib they arise."""

import inspect
import warnings
from types import FrameType


def _is_ours(frame: FrameType) -> bool:
    return bool(frame.f_globals.get("__name__", "").startswith("mrlib."))


def warn(warning: Warning) -> None:
    """Issue a `warning` from the innermost call that is not mrlib's."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and _is_ours(frame):
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)
