"""The Jupyter kernel in which `mrlib reproduce` runs a notebook."""

import asyncio
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import zmq
from ipykernel.kernelspec import get_kernel_dict
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

_LONGEST_SOCKET = 100
"""In bytes, with room for the number of a channel."""
_LAST_REPLY_SECONDS = 0.2
_RARER_COLLECTIONS = "--IPKernelApp.exec_lines=__import__('gc').set_threshold(50_000)"
"""Importing and compiling make many lasting objects, which Python would keep looking through."""
_ENVIRONMENT = {
    "TQDM_DISABLE": "1",
    # The notebooks keep all cores busy already, and idle threads of BLAS would spin.
    "OPENBLAS_NUM_THREADS": "1",
    # Let glibc reuse the memory of large arrays, and not fetch fresh pages for each.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
}


def _kill_on(stop: threading.Event, process: "subprocess.Popen[bytes]") -> None:
    stop.wait()
    process.kill()  # This does nothing if it has ended.


def manager(folder: Path, stop: threading.Event) -> type[AsyncKernelManager]:
    """Return a manager whose kernel keeps its connection in `folder`, and dies on `stop`.

    A kernel also ends by itself if this process does.
    """

    class Manager(AsyncKernelManager):
        # Start this interpreter, whatever the user has registered under the name python3.
        kernel_spec = KernelSpec(**get_kernel_dict([_RARER_COLLECTIONS]), env=_ENVIRONMENT)
        # A kernel that talks in plain text warns of it at every start.
        transport_encryption: Any = "auto" if zmq.has("curve") else "disabled"

        def __init__(self, **options: Any) -> None:
            """Use local sockets if possible, as kernels that start together may pick one port."""
            socket = str(folder / "k")
            if sys.platform != "win32" and len(os.fsencode(socket)) < _LONGEST_SOCKET:
                options |= {"transport": "ipc", "ip": socket}
            super().__init__(connection_file=str(folder / "kernel.json"), **options)

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            """Start it, and a thread that waits to kill it."""
            await super().start_kernel(**options)
            assert isinstance(self.provisioner, LocalProvisioner)
            watch = (stop, self.provisioner.process)
            threading.Thread(target=_kill_on, args=watch, daemon=True).start()

        async def shutdown_kernel(self, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
            """Kill it, since Python takes over a second to free all that a notebook has made.

            The last reply must end first, or it would report the interrupt of the shutdown.
            """
            await asyncio.sleep(_LAST_REPLY_SECONDS)
            await super().shutdown_kernel(now=True, restart=restart)

    return Manager
