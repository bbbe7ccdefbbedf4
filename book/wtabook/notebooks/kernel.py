"""Execute one notebook through papermill, in a kernel of this environment."""

import itertools
import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from pathlib import Path
from threading import Event
from typing import IO, Any, TypeVar

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output

from wtabook import CommandError

T = TypeVar("T")
START_TIMEOUT = 30  # seconds
START_ATTEMPTS = 3
LONGEST_SOCKET_PATH = 90
# A page spends a tenth of its time collecting garbage, mostly as it imports and exits.
SELDOM_COLLECT = (
    "--IPKernelApp.exec_lines=import atexit, gc; "
    "gc.set_threshold(50_000); atexit.register(gc.freeze); del atexit, gc"
)

# What papermill logs on a failure, the commands report in their own words.
logging.getLogger("papermill").setLevel(logging.CRITICAL)


def execute(
    source: NotebookNode,
    stop: Event,
    on_cell: Callable[[], object] = lambda: None,
    *,
    home: Path | None = None,
    variables: dict[str, str] | None = None,
) -> NotebookNode:
    """An executed copy of ``source``; a crash is recorded in it as an error output.

    Call this from a worker thread, and set ``stop`` to kill the kernel.
    The kernel runs in the folder ``home``, or else in a temporary one, with
    ``variables`` added to its environment.
    """
    variables = dict(variables or {})
    if home is None or "wtalib" in source.metadata:
        variables["TQDM_DISABLE"] = "1"  # A bar would put the clock into a page.
    started: list[NotebookNode] = []
    reached: list[NotebookNode] = []

    def on_cell_start(cell: NotebookNode, cell_index: int) -> None:
        reached.append(cell)
        on_cell()
        if stop.is_set():
            raise DeadKernelError

    for attempt in range(1, START_ATTEMPTS + 1):
        with (
            tempfile.TemporaryDirectory(
                prefix="wtalib-", ignore_cleanup_errors=True
            ) as folder,
            tempfile.TemporaryFile() as log,
            # nbclient's loop. Left to the garbage collector, it can print a traceback.
            # On Windows, pyzmq needs the selector kind.
            closing(ensure_event_loop(prefer_selector_loop=True)),
        ):
            try:
                papermill.execute_notebook(
                    source,
                    None,
                    kernel_name="python3",
                    progress_bar=False,
                    start_timeout=START_TIMEOUT,
                    kernel_manager_class=_manager(Path(folder), log, stop, variables),
                    resources={
                        "metadata": {"path": str(Path(home or folder).absolute())}
                    },
                    record_timing=False,
                    extra_arguments=[] if home else [SELDOM_COLLECT],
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


def finished(futures: Iterable[Future[T]]) -> Iterator[Future[T]]:
    """As ``as_completed``. On Windows, a wait with no timeout would ignore Ctrl-C."""
    waiting = set(futures)
    while waiting:
        done, waiting = wait(waiting, timeout=0.2, return_when=FIRST_COMPLETED)
        yield from done


def _ending(log: IO[bytes]) -> str:
    """The last line of a kernel's log, as a sentence to add to a report."""
    log.seek(0)
    lines = log.read().decode(errors="replace").strip().splitlines()
    return f". Its log ends: {lines[-1]}" if lines else ""


def _manager(
    folder: Path, log: IO[bytes], stop: Event, variables: dict[str, str]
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

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            # A healthy ipykernel can log a traceback as its threads race to shut down.
            options |= {"env": os.environ | variables, "stderr": log}
            await super().start_kernel(**options)

        def client(self, **options: Any) -> Any:
            async def is_alive() -> bool:
                """nbclient asks the client this every second while a cell runs."""
                if stop.is_set() and self.provisioner and self.has_kernel:
                    await self.provisioner.kill()
                return await self.is_alive()

            client: Any = super().client(**options)
            client.is_alive = is_alive
            return client

        async def shutdown_kernel(  # type: ignore[override]
            self, now: bool = False, restart: bool = False
        ) -> None:
            """The usual way interrupts first, which an idle kernel does not need."""
            await self.request_shutdown()
            await self.finish_shutdown()
            await self.cleanup_resources()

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
        if cell.get("outputs"):
            cell.outputs = _merged(cell.outputs)
    return notebook


def _merged(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join the pieces of printed text, which the clock cuts, as Jupyter shows them.

    nbclient's ``coalesce_streams`` loses track of a display that is updated later.
    """
    merged = []
    for printed, run in itertools.groupby(outputs, lambda o: o.output_type == "stream"):
        pieces = list(run)
        if not printed:
            merged += pieces
            continue
        for name in ("stdout", "stderr"):
            if text := "".join(piece.text for piece in pieces if piece.name == name):
                text = re.sub(r"(?m)^.*\r(?=[^\r\n])", "", text)  # written over
                merged.append(new_output("stream", name=name, text=text))
    return merged
