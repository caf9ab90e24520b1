"""What a kernel knows of the notebook that somebody has open. Under papermill there is none."""

import os

from IPython.core.getipython import get_ipython
from IPython.core.interactiveshell import InteractiveShell

_VARIABLE = "JPY_SESSION_NAME"
"""Jupyter's server gives each kernel the path of its notebook under this name."""


def shell() -> InteractiveShell | None:
    """Return the shell that runs the cells, if they are open in Jupyter."""
    return get_ipython() if _VARIABLE in os.environ else None
