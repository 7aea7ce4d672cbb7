import os
import shutil

import pytest
from click.testing import CliRunner

from cocolib.cli import main

os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def cocolib():
    """Call the command line in this process."""
    return lambda *words: CliRunner().invoke(main, [str(word) for word in words])


@pytest.fixture(scope="session")
def program():
    """Find an outside program. Its absence skips the test, except in CI."""

    def find(*names):
        for name in names:
            if path := shutil.which(name):
                return path
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[-1]} is not installed")

    return find
