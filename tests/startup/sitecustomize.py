"""Python runs this at the start of each process that the tests make, to save time there."""

import atexit
import gc
import runpy
import sys
import threading


def make_room_for_calls_in(function):
    """Give `function` a huge frame, and so a large block for the frames of all that it calls.

    CPython keeps frames in blocks of 16 kB, and gives one back to the system as soon as it is
    empty. Deep calls, as when numba compiles, can spend a fifth of their time on that.
    """
    function.__code__ = function.__code__.replace(co_stacksize=2**16)


make_room_for_calls_in(threading.Thread.run)
make_room_for_calls_in(runpy._run_module_as_main)  # noqa: SLF001 (It runs `python -m`.)
# Importing and compiling make many lasting objects, which Python would keep looking through.
gc.set_threshold(50_000)
atexit.register(gc.freeze)  # Nor need it look through them once more on its way out.
# jsonschema does without this optional package, which builds forty grammars when it is imported.
sys.modules["rfc3987_syntax"] = None
