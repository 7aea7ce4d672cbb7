"""Execute notebooks through papermill, one kernel for each."""

import logging
import os
import sys
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import nbformat
import papermill
import zmq
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from tqdm import tqdm

from cocolib import errors


class _Kernels(AsyncKernelManager):
    """Encrypts the link to the kernel where it can; recent kernels warn otherwise."""

    def __init__(self, **settings: Any) -> None:
        if "transport_encryption" in self.class_trait_names() and zmq.has("curve"):
            settings["transport_encryption"] = "auto"
        super().__init__(**settings)


def read(path: Path) -> NotebookNode:
    """Load a notebook."""
    return nbformat.read(path, as_version=4)


def write(notebook: NotebookNode, path: Path) -> None:
    """Save a notebook, creating its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def execute(
    notebook: NotebookNode, parameters: Mapping[str, Any] | None = None, *, progress: bool = False
) -> NotebookNode:
    """Return the notebook with fresh outputs, and with no record of times or paths."""
    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        done = papermill.execute_notebook(
            notebook,
            None,
            parameters=parameters,
            kernel_name="python3",
            kernel_manager_class=_Kernels,
            progress_bar=progress and sys.stderr.isatty(),
            request_save_on_cell_execute=False,
            record_timing=False,
            shutdown_kernel="immediate",  # a graceful one may print a stray KeyboardInterrupt
        )
    except papermill.PapermillExecutionError as error:
        if hasattr(errors, error.ename):  # one of ours, already worded for the user
            raise errors.CocolibError(error.evalue) from None
        title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
        raise errors.CocolibError(
            f"Code cell {error.exec_count} of {title!r} failed with {error.ename}: {error.evalue}"
        ) from None
    done.metadata = notebook.metadata
    for part in (done, *done.cells):
        part.metadata.pop("papermill", None)
        if not part.metadata.get("tags"):
            part.metadata.pop("tags", None)
    return done


def _timed(notebook: NotebookNode, environment: Mapping[str, str]) -> tuple[NotebookNode, float]:
    os.environ.update(environment, OMP_NUM_THREADS="1")  # the notebooks already fill the cores
    start = time.perf_counter()
    return execute(notebook), time.perf_counter() - start


def execute_all(
    notebooks: Sequence[NotebookNode], environment: Mapping[str, str] | None = None
) -> list[tuple[NotebookNode, float]]:
    """Execute notebooks side by side, and return each with the seconds that it took."""
    pool = ProcessPoolExecutor(min(os.cpu_count() or 1, 4), get_context("spawn"))
    try:
        runs = pool.map(_timed, notebooks, [environment or {}] * len(notebooks))
        return list(tqdm(runs, "Executing", len(notebooks), unit="notebook", disable=None))
    finally:
        pool.shutdown(cancel_futures=True)
