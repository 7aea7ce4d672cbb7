"""Turn a chapter into the notebooks of a course."""

import copy
import re
from collections.abc import Iterator
from typing import NamedTuple

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell

from cocolib.chapter import DRAWING
from cocolib.publish.batch import run_chapters
from cocolib.publish.portable import LINK_TO_PAGE
from cocolib.publish.slides import without_script

TASK = re.compile(r'\bexercise\("([^"]+)"')
_HEADING = re.compile(r"^### (Exercise \d+.*)", re.MULTILINE)


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


class Section(NamedTuple):
    """One exercise: its heading, its cells, and the name of its ``task`` if it is numerical."""

    heading: str
    cells: list[NotebookNode]
    task: str | None


def sections(cells: list[NotebookNode]) -> Iterator[Section]:
    """Yield the exercises of a chapter."""
    starts = [i for i, c in enumerate(cells) if c.cell_type != "code" and _HEADING.search(c.source)]
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        code = "\n".join(cell.source for cell in cells[start:end] if cell.cell_type == "code")
        heading, tasks = _HEADING.findall(cells[start].source)[0], TASK.findall(code)
        yield Section(heading, cells[start:end], tasks[0] if tasks else None)


def seeded(source: str, seed: int) -> str:
    """Return code in which each exercise takes its numbers from ``seed``."""
    return TASK.sub(rf"\g<0>, seed={seed}", source)


def prepared(notebook: NotebookNode, seed: int | None) -> NotebookNode:
    """Seed the exercises. Drop the lecture, and links to the site, which a course lacks."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = LINK_TO_PAGE.sub(r"\1", without_script(cell.source))
        elif seed is not None:
            cell.source = seeded(cell.source, seed)
    return notebook


def _seeded_cells(notebook: NotebookNode) -> list[NotebookNode]:
    numerical = (section for section in sections(notebook.cells) if section.task)
    return [cell for section in numerical for cell in section.cells if cell.cell_type == "code"]


def rework(notebooks: dict[str, NotebookNode]) -> None:
    """Refresh the numerical exercises' outputs. The figures of the text need no redrawing."""

    def draws(name: str) -> bool:
        outputs = (output for cell in _seeded_cells(notebooks[name]) for output in cell.outputs)
        return any("image/png" in output.get("data", {}) for output in outputs)

    cells = {n: [c for c in each.cells if c.cell_type == "code"] for n, each in notebooks.items()}
    for drawing in ("none", "still"):
        names = [name for name in notebooks if draws(name) == (drawing == "still")]
        code = {name: [cell.source for cell in cells[name]] for name in names}
        for name, run in dict(run_chapters(code, {DRAWING: drawing})).items():
            for cell in _seeded_cells(notebooks[name]):
                cell.outputs = from_dict(run["outputs"][cells[name].index(cell)])


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """Return a copy in which each solution, with its outputs, gives way to room for an answer."""
    student = copy.deepcopy(notebook)
    numerical = {id(cell) for each in sections(student.cells) if each.task for cell in each.cells}
    cells, student.cells = student.cells, []
    for cell in cells:
        if "solution" not in tags(cell):
            student.cells.append(cell)
        elif cell.source == "#### Solution":
            work = "# Your work\n" + ("task.check(...)" if id(cell) in numerical else "")
            student.cells.append(new_markdown_cell("*Your answer.*", id=f"{cell.id}-answer"))
            student.cells.append(new_code_cell(work, id=f"{cell.id}-work"))
    return student
