"""What can be wrong with a file. What a message has between backticks is code that mends it."""

import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from mrlib.tabular.doubts import Doubt
from mrlib.tabular.doubts import DoubtfulFileWarning as DoubtfulFileWarning

_PACKAGES = {"igraph": "igraph", "pyarrow.parquet": "pyarrow", "python_calamine": "python-calamine"}


class UnreadableError(Exception):
    """A `problem` in a file, to which `read_groups` adds the file's name."""

    def __init__(self, problem: str | Doubt) -> None:
        super().__init__(problem.text() if isinstance(problem, Doubt) else problem)


def imported(module: str, source: str) -> ModuleType:
    """Return a `module` of the extra "formats", which this kind of `source` needs.

    Raises:
        UnreadableError: if it is not installed.
    """
    try:
        return importlib.import_module(module)
    except ImportError:
        raise UnreadableError(
            f"this is {source}, and {_PACKAGES[module]} is missing; install it with: "
            f'python -m pip install {_PACKAGES[module]} (it is in the extra "formats")'
        ) from None


@contextmanager
def by_library(name: str) -> Iterator[None]:
    """Yield, and refuse what the parser of the format of this `name` refuses, with its reason.

    Raises:
        UnreadableError: for any error of the parser's. Each has a dozen kinds.
    """
    try:
        yield
    except (UnreadableError, MemoryError):
        raise
    except Exception as error:
        reason = re.sub(r"^Error at \S+ ", "", str(error)) or type(error).__name__
        raise UnreadableError(f"it cannot be read as {name}: {reason}") from None
