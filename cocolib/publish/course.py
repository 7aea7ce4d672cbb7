"""Make a student's and an instructor's notebooks, with an answer key."""

import copy
import csv
import re
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from cocolib.exercises import exercise
from cocolib.publish import slides
from cocolib.publish.catalogue import SOURCES, notebooks
from cocolib.publish.execute import execute_all, read, write

_TASK = re.compile(r'\bexercise\("([^"]+)"')
_LINK_TO_SITE = re.compile(r"\[([^\]]+)\]\(\.\./\.\./book/[^)]*\)")


def _prepared(notebook: NotebookNode, seed: int | None) -> NotebookNode:
    """Seed the exercises, and unlink the site's pages, which the course folder lacks."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _LINK_TO_SITE.sub(r"\1", cell.source)
        elif seed is not None:
            cell.source = _TASK.sub(rf"\g<0>, seed={seed}", cell.source)
    return notebook


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """Return a copy in which each solution, with its outputs, gives way to room for an answer."""
    student, numerical = copy.deepcopy(notebook), False
    cells, student.cells = student.cells, []
    for cell in cells:
        if "solution" not in cell.metadata.get("tags", []):
            student.cells.append(cell)
            numerical = cell.cell_type == "code" and cell.source.startswith("task = exercise(")
        elif cell.source == "#### Solution":
            work = "# Your work\n" + ("task.check(...)" if numerical else "")
            student.cells.append(new_markdown_cell("*Your answer.*", id=f"{cell.id}-answer"))
            student.cells.append(new_code_cell(work, id=f"{cell.id}-work"))
    return student


def _answers(name: str, notebook: NotebookNode, seed: int | None) -> list[dict[str, object]]:
    rows, heading = [], ""
    for cell in notebook.cells:
        heading = (re.findall(r"^### (.+)", cell.source, re.MULTILINE) or [heading])[-1]
        for key in _TASK.findall(cell.source):
            task = exercise(key, seed)
            given = "; ".join(f"{symbol} = {value:g}" for symbol, value in vars(task.given).items())
            row = {"chapter": name, "exercise": heading, "asks": task.asks, "given": given}
            rows.append({**row, "answer": f"{task.answer:.6g}"})
    return rows


def write_course(out: Path, seed: int | None) -> None:
    """Write ``student/``, ``instructor/`` with its answer key, and ``slides/`` into ``out``."""
    chapters = notebooks()
    solved = [_prepared(read(chapter.path), seed) for chapter in chapters]
    if seed is not None:
        solved = [notebook for notebook, _ in execute_all(solved)]

    key = []
    for chapter, notebook in zip(chapters, solved, strict=True):
        place = chapter.path.relative_to(SOURCES / "notebooks")
        write(notebook, out / "instructor" / place)
        write(without_solutions(notebook), out / "student" / place)
        key += _answers(chapter.name, notebook, seed)
    with (out / "instructor/answer_key.csv").open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, list(key[0]))
        writer.writeheader()
        writer.writerows(key)
    slides.write_decks(SOURCES, out / "slides")
