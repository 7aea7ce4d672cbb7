"""Ctrl-C and SIGTERM end a command's kernels, start no more, and leave nothing behind."""

import os
import signal
import subprocess
import sys
import time

import pytest

from tests.cli.test_own_notebooks import save
from tests.publish.small_book import SECOND, SmallBook

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])]

STALL = "import os, time; open(f'{os.getpid()}.started', 'w').close(); time.sleep(3600)"


def interrupt(number, folder, *words):
    """Run a command in ``folder``, and signal it once a cell has stalled there."""
    start = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); import cocolib.cli as c"
    command = [sys.executable, "-c", f"{start}; c.main()", *words]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        while not list(folder.glob("*.started")) and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(number)
        _, errors = process.communicate(timeout=120)  # a surviving cell would hold the pipe open
    assert list(folder.glob("*.started")), errors
    assert process.returncode not in (0, -number)
    assert "Traceback" not in errors


def test_a_signal_stops_the_kernels(tmp_path, number):
    mine = [save(tmp_path / f"{i}.ipynb", None, STALL) for i in range(6)]
    (out := tmp_path / "out").mkdir()
    interrupt(number, tmp_path, "figures", *mine, "--out", out)
    assert not list(out.iterdir())
    started = [int(path.stem) for path in tmp_path.glob("*.started")]
    assert len(started) <= 4
    for kernel in started:
        with pytest.raises(ProcessLookupError):
            os.kill(kernel, 0)


def test_a_signal_stops_a_build_and_the_next_one_works(tmp_path, number):
    book = SmallBook(tmp_path)
    book.edit(f"{SECOND}.ipynb", "print(", f"{STALL}; print(")
    interrupt(number, tmp_path, "build", "--out", book.site)
    assert not book.site.exists()

    book.edit(f"{SECOND}.ipynb", f"{STALL}; ", "")
    book.build()
    assert "Assets are unknown" in book.html(SECOND)
