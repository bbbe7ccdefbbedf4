"""Execute one notebook through papermill, in a kernel of this environment."""

import logging
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from threading import Event
from typing import IO, Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output

from wtalib.builder import CommandError

START_TIMEOUT = 30  # seconds
START_ATTEMPTS = 3
LONGEST_SOCKET_PATH = 90

# What papermill logs on a failure, the commands report in their own words.
logging.getLogger("papermill").setLevel(logging.CRITICAL)


def execute(
    source: NotebookNode,
    stop: Event,
    on_cell: Callable[[], object] = lambda: None,
    *,
    variables: dict[str, str] | None = None,
) -> NotebookNode:
    """An executed copy of ``source``; a crash is recorded in it as an error output.

    Call this from a worker thread, and set ``stop`` to kill the kernel.
    ``variables`` are added to the kernel's environment.
    """
    started: list[NotebookNode] = []
    reached: list[NotebookNode] = []

    def on_cell_start(cell: NotebookNode, cell_index: int) -> None:
        reached.append(cell)
        on_cell()
        if stop.is_set():
            raise DeadKernelError

    for attempt in range(1, START_ATTEMPTS + 1):
        with (
            tempfile.TemporaryDirectory(prefix="wtalib-") as folder,
            tempfile.TemporaryFile() as log,
        ):
            try:
                papermill.execute_notebook(
                    source,
                    None,
                    kernel_name="python3",
                    progress_bar=False,
                    start_timeout=START_TIMEOUT,
                    kernel_manager_class=_manager(Path(folder), log, stop, variables),
                    resources={"metadata": {"path": folder}},
                    record_timing=False,
                    coalesce_streams=True,
                    on_notebook_start=lambda notebook: started.append(notebook),
                    on_cell_start=on_cell_start,
                )
            except papermill.PapermillExecutionError:
                pass  # the cell holds the error
            except DeadKernelError:
                death = f"the kernel died, perhaps for lack of memory{_ending(log)}"
                reached[-1].setdefault("outputs", []).append(
                    new_output("error", ename="DeadKernel", evalue=death, traceback=[])
                )
            except RuntimeError as error:
                if started:
                    raise
                if attempt == START_ATTEMPTS or stop.is_set():
                    cause = f"{error}{_ending(log)}"
                    raise CommandError(f"no kernel would start: {cause}") from None
        if started:
            break
    return _without_traces(started[0])


def _ending(log: IO[bytes]) -> str:
    """The last line of a kernel's log, as a sentence to add to a report."""
    log.seek(0)
    lines = log.read().decode(errors="replace").strip().splitlines()
    return f". Its log ends: {lines[-1]}" if lines else ""


def _manager(
    folder: Path, log: IO[bytes], stop: Event, variables: dict[str, str] | None
) -> type[AsyncKernelManager]:
    class Manager(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            # With no folders to search, "python3" is this interpreter's ipykernel.
            super().__init__(
                kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
                connection_file=str(folder / "kernel.json"),
                **options,
            )
            # Kernels that start together race for TCP ports, but not for paths.
            socket = folder / "socket"
            if sys.platform != "win32" and len(bytes(socket)) < LONGEST_SOCKET_PATH:
                self.transport, self.ip = "ipc", os.fspath(socket)

        async def _async_pre_start_kernel(self, **options: Any) -> Any:
            # A progress bar would put the clock into the notebook's outputs.
            options["env"] = os.environ | {"TQDM_DISABLE": "1"} | (variables or {})
            # A healthy ipykernel can log a traceback as its threads race to shut down.
            options["stderr"] = log
            return await super()._async_pre_start_kernel(**options)

        async def _async_interrupt_kernel(self) -> None:
            """Shutting down interrupts first, which an idle kernel does not need."""

        # nbclient asks this every second while a cell runs.
        async def _async_is_alive(self) -> bool:
            if stop.is_set() and self.provisioner and self.has_kernel:
                await self.provisioner.kill()
            return await super()._async_is_alive()

    return Manager


def _without_traces(notebook: NotebookNode) -> NotebookNode:
    """Drop papermill's clock times and banners, so that equal runs give equal files."""
    notebook.metadata.pop("papermill", None)
    notebook.cells = [
        cell
        for cell in notebook.cells
        if "papermill-error-cell-tag" not in cell.metadata.get("tags", ())
    ]
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
    return notebook
