"""Run many chapters at once, through ``worker``, which is quicker than a kernel for each."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Generator, Mapping
from pathlib import Path
from typing import Any

from tqdm import tqdm

from cocolib.errors import CocolibError

Record = dict[str, Any]

_SETTINGS = {"OMP_NUM_THREADS": "1", "MPLBACKEND": "module://matplotlib_inline.backend_inline"}


def run_chapters(
    code: Mapping[str, list[str]], environment: Mapping[str, str] | None = None
) -> Generator[tuple[str, Record], None, None]:
    """Yield each chapter's ``outputs``, ``rows``, ``seconds`` and ``opened`` files as it ends."""
    if not code:
        return
    settings = {**_SETTINGS, **(environment or {}), "PYTHONPATH": os.pathsep.join(sys.path)}
    with tempfile.TemporaryDirectory(prefix="cocolib-") as scratch:
        jobs = {name: Path(scratch) / name for name in code}
        for name, job in jobs.items():
            job.write_text(json.dumps({"name": name, "code": code[name]}), encoding="utf-8")
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "cocolib.publish.worker", *jobs.values()],
            env=os.environ | settings,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        ) as worker:
            try:
                ended = filter(jobs.__contains__, map(str.strip, worker.stdout or ()))
                for name in tqdm(ended, "Executing", len(code), unit="chapter", disable=None):
                    record = json.loads(jobs.pop(name).read_bytes())
                    if "outputs" not in record:
                        died = f"{name} stopped without a result. It may have run out of memory."
                        raise CocolibError(record.get("error", died))
                    yield name, record
            finally:
                if hasattr(os, "killpg"):  # with the chapters that it is running
                    with contextlib.suppress(OSError):  # macOS objects if they have all ended
                        os.killpg(worker.pid, signal.SIGKILL)
                worker.kill()
    if jobs:
        raise CocolibError("The chapters could not be run; the cause is above.")
