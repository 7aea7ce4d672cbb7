"""``cocolib build``, ``figures`` and ``course``: what can be made from the whole book."""

import re
from pathlib import Path

import click

from cocolib._files import staged_file, staged_folder
from cocolib.cli import _options
from cocolib.publish import catalogue


@click.command()
@_options.out_folder
@click.option("--pdf", is_flag=True, help="Write cocolib.pdf in place of the website. Needs TeX.")
@click.option("--execute/--no-execute", default=True, help="Rerun the notebooks (the default).")
@click.option("--repository-url", metavar="URL", help="A GitHub address, for Colab and Binder.")
@_options.force
def build(out: Path, pdf: bool, execute: bool, repository_url: str | None, force: bool) -> None:
    """Build the book as a website or a PDF."""
    if repository_url and not re.fullmatch(r"https://github\.com/[\w.-]+/[\w.-]+", repository_url):
        raise click.BadParameter(
            "write it as https://github.com/OWNER/NAME.", param_hint="--repository-url"
        )
    from cocolib.publish import build

    if pdf:
        with staged_file(out / "cocolib.pdf", force=force) as file:
            build.pdf(file, execute=execute)
    else:
        with staged_folder(out, force=force) as folder:
            build.website(folder, execute=execute, repository_url=repository_url)
    _options.report("the book", out / ("cocolib.pdf" if pdf else "index.html"))


@click.command()
@click.argument("notebooks", metavar="[NOTEBOOK]...", nargs=-1)
@_options.out_folder
@_options.force
def figures(notebooks: tuple[str, ...], out: Path, force: bool) -> None:
    """Write every figure as PDF and PNG, with its data as CSV.

    Name one or more NOTEBOOKs to get only their figures.
    """
    chosen = [catalogue.find(name) for name in dict.fromkeys(notebooks)] or catalogue.notebooks()
    from cocolib.chapter._chapter import FIGURE_FOLDER
    from cocolib.publish.execute import execute_all, read

    with staged_folder(out, force=force) as folder:
        execute_all([read(notebook.path) for notebook in chosen], {FIGURE_FOLDER: str(folder)})
        count = len(list(folder.glob("*.csv")))
    _options.report(f"{count} figures", out)


@click.command()
@_options.out_folder
@click.option("--seed", type=click.IntRange(0), help="Give the numerical exercises other numbers.")
@_options.force
def course(out: Path, seed: int | None, force: bool) -> None:
    """Write student and instructor notebooks, an answer key and slides."""
    from cocolib.publish.course import write_course

    with staged_folder(out, force=force) as folder:
        write_course(folder, seed)
    _options.report("the course", out)
