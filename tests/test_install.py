"""Install as a user would, in a new environment away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from cocolib.publish.catalogue import SOURCES

pytestmark = pytest.mark.slow


def call(*words, cwd, check=True):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True)
    assert not check or done.returncode == 0, done.stderr
    return done


def uv(*words, cwd):
    call(sys.executable, "-m", "uv", "--system-certs", *words, cwd=cwd)


@pytest.fixture(params=["wheel", "git"])
def source(request, tmp_path, program):
    """Where to install from: the working tree as a wheel, or as a new git repository."""
    copy, git = tmp_path / "source", program("git")
    shutil.copytree(SOURCES, copy, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
    if request.param == "wheel":
        uv("build", "--out-dir", tmp_path / "dist", cwd=copy)  # by way of the source distribution
        shutil.rmtree(copy)
        return next((tmp_path / "dist").glob("*.whl")).as_uri()
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        call(git, *words, cwd=copy)
    return f"git+{copy.as_uri()}"


def test_every_command_works_once_installed(source, tmp_path):
    home = tmp_path / "my home"
    home.mkdir()
    uv("venv", "--python", sys.executable, "env", cwd=home)

    def install(name):
        pins = SOURCES / "requirements.txt"
        uv("pip", "install", "--python", home / "env", "-c", pins, f"{name} @ {source}", cwd=home)

    def cocolib(*words, check=True):
        return call(home / "env/bin/cocolib", *words, cwd=home, check=check)

    install("cocolib")
    assert len({row["paper"] for row in json.loads(cocolib("check", "--json").stdout)}) == 4
    assert "overhang" in cocolib("list").stdout
    assert "'book' extra" in cocolib("build", "--out", "site", check=False).stderr

    install("cocolib[book]")
    cocolib("build", "--out", "site")
    cocolib("run", "primer", "-p", "volatility", "5%", "--out", "mine.ipynb")
    cocolib("figures", "equilibria", "--out", "figures")
    cocolib("course", "--out", "course")
    cocolib("calibrate", "--example", "--out", "banks")
    for name in [
        "site/notebooks/overview/designs.html",
        "site/slides/assets/reveal.js",
        "mine.ipynb",
        "figures/equilibria-figure-1.pdf",
        "course/student/overview/primer.ipynb",
        "banks/conversions.csv",
    ]:
        assert (home / name).stat().st_size
