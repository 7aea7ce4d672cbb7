"""Build the website or the PDF from a fresh copy of the sources."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import yaml
from jupyter_book.sphinx import build_sphinx

from cocolib.errors import CocolibError
from cocolib.publish.catalogue import SOURCES, notebooks
from cocolib.publish.execute import execute_all, read, write


@contextmanager
def _built(builder: str, execute: bool, repository_url: str | None = None) -> Iterator[Path]:
    """Yield Sphinx's output. Starting from nothing each time leaves no stale numbers."""
    with tempfile.TemporaryDirectory(prefix="cocolib-") as scratch:
        root, out = Path(scratch) / "sources", Path(scratch) / builder
        for folder in ("book", "notebooks"):
            shutil.copytree(SOURCES / folder, root / folder, ignore=shutil.ignore_patterns(".*"))
        shutil.copyfile(SOURCES / "_toc.yml", root / "_toc.yml")
        config = yaml.safe_load((SOURCES / "_config.yml").read_text(encoding="utf-8"))
        config["execute"]["execute_notebooks"] = "off"  # done below, in parallel
        if repository_url:
            config["repository"]["url"] = repository_url
        (root / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")

        if execute:
            paths = [notebook.path for notebook in notebooks(root)]
            runs = execute_all([read(path) for path in paths])
            for path, (notebook, seconds) in zip(paths, runs, strict=True):
                notebook.metadata["cocolib"] = {"seconds": round(seconds, 1)}
                write(notebook, path)

        failed = build_sphinx(
            root,
            out,
            noconfig=True,
            path_config=root / "_config.yml",
            confoverrides={"latex_individualpages": False},
            builder=builder,
            warningiserror=True,
            keep_going=True,
            quiet=True,
        )
        if failed:
            raise CocolibError("Sphinx reported the problems above, so nothing was written.")
        yield out


def website(out: Path, *, execute: bool, repository_url: str | None) -> None:
    """Write the website into the folder ``out``."""
    with _built("html", execute, repository_url) as html:
        shutil.copytree(html, out, dirs_exist_ok=True)


def pdf(out: Path, *, execute: bool) -> None:
    """Write the whole book to the file ``out``."""
    if not (shutil.which("latexmk") and shutil.which("xelatex")):
        raise CocolibError("The PDF needs latexmk and XeLaTeX; the manual lists the TeX packages.")
    with _built("latex", execute) as latex:
        command = ["latexmk", "-xelatex", "-interaction=nonstopmode", "-halt-on-error", out.stem]
        run = subprocess.run(command, cwd=latex, capture_output=True, text=True, errors="replace")
        if run.returncode:
            raise CocolibError(f"TeX failed. The end of its log:\n{run.stdout[-2000:]}")
        log = (latex / out.name).with_suffix(".log").read_text("utf-8", errors="replace")
        if lost := set(re.findall(r"Missing character: .*|Overfull \\vbox \(\d{2,}.*", log)):
            raise CocolibError("Some text would be lost in print:\n" + "\n".join(sorted(lost)))
        shutil.copyfile(latex / out.name, out)
