"""Lay a notebook out as a chapter: one way for the site, and another for print."""

import itertools
import json
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from html import escape

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx

from cocolib.publish import sphinx_figures
from cocolib.publish.execute import execute
from cocolib.publish.slides import without_script
from cocolib.publish.sphinx_numbers import chapter_number, number_comments
from cocolib.publish.sphinx_print import SOLUTION_ENDS, SOLUTION_STARTS

#: Markdown, or a code cell for MyST-NB to render.
Part = str | NotebookNode
Parts = Iterator[Part]

_OPEN = {"teach", "parameters", "solution"}

_SWITCH = """<fieldset class="cocolib-switch" hidden><legend>Code</legend>
<label title="The code that teaches"><input type="radio" name="code" value="key">Key</label>
<label><input type="radio" name="code" value="all">All</label>
<label><input type="radio" name="code" value="none">None</label></fieldset>"""


def _tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def _raw(language: str, text: str) -> str:
    return f"```{{raw}} {language}\n{text}\n```"


def _code(source: str, outputs: list[NotebookNode]) -> NotebookNode:
    metadata = {} if source else {"tags": ["remove-input"]}
    source = source or "pass"  # MyST-NB skips an empty cell, outputs and all
    cell = {"source": source, "outputs": outputs, "metadata": metadata, "execution_count": None}
    return nbformat.from_dict({"cell_type": "code", **cell})


def _runs(cells: list[NotebookNode]) -> Iterator[tuple[str, list[NotebookNode]]]:
    """Yield the cells in runs, each with its fold: "solution", "algebra" or none."""
    for fold, run in itertools.groupby(
        cells, lambda cell: max(_tags(cell) & {"solution", "algebra"}, default="")
    ):
        group = list(run)
        starts = [0] + [i for i, c in enumerate(group) if i and fold and c.source[:5] == "#### "]
        for start, end in itertools.pairwise([*starts, len(group)]):
            yield fold, group[start:end]


class _Layout(ABC):
    """Walks a notebook. Computed prose becomes Markdown like any other, and figures get numbers."""

    def __init__(self, app: Sphinx, docname: str) -> None:
        self.app, self.docname = app, docname
        self.number = chapter_number(app, docname)
        self.figures, self.questions = itertools.count(1), itertools.count(1)
        self.pictures = sphinx_figures.Pictures(app, docname)

    def chapter(self, cells: list[NotebookNode]) -> Parts:
        title, _, cells[0].source = cells[0].source.partition("\n")
        yield title
        yield from self.tools()
        exercise = ""
        for fold, run in _runs([cell for cell in cells if "remove-cell" not in _tags(cell)]):
            heading = "The algebra"
            if fold and run[0].source.startswith("#### "):
                heading, _, run[0].source = run[0].source.partition("\n")
            if fold == "solution":
                yield from self.solution(exercise, self.cells(run))
            elif fold == "algebra":
                yield from self.algebra(heading.lstrip("# "), self.cells(run))
            else:
                prose = "\n".join(cell.source for cell in run if cell.cell_type == "markdown")
                exercise = [exercise, *re.findall(r"(?m)^### (.+)", prose)][-1]
                yield from self.cells(run)

    def cells(self, cells: list[NotebookNode]) -> Parts:
        for cell in cells:
            if "rubric" in _tags(cell) and cell.source.startswith("- "):
                yield "*One mark for each of these points:*"
            if cell.cell_type == "markdown":
                yield cell.source
            elif cell.cell_type == "code":
                if cell.source and "remove-input" not in _tags(cell):
                    cell.source = number_comments(cell.source, self.number)
                    yield from self.code(cell)
                if "remove-output" not in _tags(cell):
                    yield from self.outputs(iter(cell.outputs))

    def outputs(self, outputs: Iterator[NotebookNode]) -> Parts:
        for output in outputs:
            marks, data = output.get("metadata", {}), output.get("data", {})
            if "cocolib" in marks:
                label = f"Figure {self.number}.{next(self.figures)}."
                yield from self.figure(output, label, next(outputs).data["text/markdown"])
            elif "cocolib_quiz" in marks:
                yield from self.quiz(output, f"**Question {next(self.questions)}.**")
            elif "text/markdown" in data:
                yield data["text/markdown"]
            else:
                yield _code("", [output])

    def tools(self) -> Iterable[Part]:
        return ()

    @abstractmethod
    def code(self, cell: NotebookNode) -> Parts: ...

    @abstractmethod
    def figure(self, output: NotebookNode, label: str, caption: str) -> Parts: ...

    @abstractmethod
    def quiz(self, output: NotebookNode, label: str) -> Parts: ...

    @abstractmethod
    def algebra(self, heading: str, parts: Parts) -> Parts: ...

    @abstractmethod
    def solution(self, exercise: str, parts: Parts) -> Parts: ...


class _Site(_Layout):
    def tools(self) -> Parts:
        path, site = f"{self.docname}.ipynb", self.app.config.cocolib_site
        lite = f"../../lite/lab/index.html?path={path.removeprefix('notebooks/')}"
        links = [f'<a class="cocolib-run" href="{lite}">Run in your browser</a>'] if site else []
        links.append(f'<a href="../../_sources/{path}" download>Download</a>')
        if repository := site.get("repository"):
            name, branch = repository.removeprefix("https://github.com/"), site["branch"]
            elsewhere = {
                "Colab": f"https://colab.research.google.com/github/{name}/blob/{branch}/{path}",
                "Binder": f"https://mybinder.org/v2/gh/{name}/{branch}?urlpath=lab/tree/{path}",
                "Source": f"{repository}/blob/{branch}/{path}",
            }
            links += [f'<a href="{escape(url)}">{text}</a>' for text, url in elsewhere.items()]
        yield _raw("html", f'<div class="cocolib-tools">{" ".join(links)}{_SWITCH}</div>')

    def code(self, cell: NotebookNode) -> Parts:
        state = 'teach" open' if _tags(cell) & _OPEN else 'setup"'
        name = "Parameters" if "parameters" in _tags(cell) else "Code"
        yield _raw("html", f'<details class="cocolib-code {state}><summary>{name}</summary>')
        yield _code(cell.source, [])
        yield _raw("html", "</details>")

    def figure(self, output: NotebookNode, label: str, caption: str) -> Parts:
        name, picture = escape(output.metadata.cocolib.name), self.pictures.html(output)
        yield _raw("html", f'<figure class="cocolib-figure" id="{name}">{picture}<figcaption>')
        yield f'<a class="cocolib-number" href="#{name}">{label}</a> {caption}'
        yield _raw("html", "</figcaption></figure>")

    def quiz(self, output: NotebookNode, label: str) -> Parts:
        yield _raw("html", '<div class="cocolib-quiz">')
        yield output.data["text/markdown"].replace("**Question.**", label, 1)
        yield _raw("html", "</div>")

    def algebra(self, heading: str, parts: Parts) -> Parts:
        yield _raw("html", '<details class="cocolib-algebra"><summary>')
        yield heading
        yield _raw("html", "</summary>")
        yield from parts
        yield _raw("html", "</details>")

    def solution(self, exercise: str, parts: Parts) -> Parts:
        yield _raw("html", '<details class="cocolib-solution"><summary>Solution</summary>')
        yield from parts
        yield _raw("html", "</details>")


class _Print(_Layout):
    def code(self, cell: NotebookNode) -> Parts:
        draws = any("image/png" in output.get("data", {}) for output in cell.outputs)
        if "teach" in _tags(cell) or (_tags(cell) & _OPEN and not draws):
            yield _code(cell.source, [])

    def figure(self, output: NotebookNode, label: str, caption: str) -> Parts:
        yield _raw("latex", rf"\begin{{cocolibfigure}}{{{self.pictures.file(output)}}}")
        moves = " *On the website it has a slider.*" if "text/html" in output.data else ""
        yield f"**{label}** {caption}{moves}"
        yield _raw("latex", r"\end{cocolibfigure}")

    def quiz(self, output: NotebookNode, label: str) -> Parts:
        quiz = output.metadata.cocolib_quiz
        yield _raw("latex", r"\cocolibkeep{7}")
        yield f"{label} {quiz.question}"
        yield _raw("latex", r"\begin{cocolibchoices}")
        yield from (choice for choice, _ in quiz.choices)
        yield _raw("latex", r"\end{cocolibchoices}")
        answers = " ".join(f"{choice.split()[0]} {why}" for choice, why in quiz.choices)
        yield from (SOLUTION_STARTS, f"{label} {answers}", SOLUTION_ENDS)

    def algebra(self, heading: str, parts: Parts) -> Parts:
        yield _raw("latex", r"\begin{cocolibheading}")
        yield heading
        yield _raw("latex", r"\end{cocolibheading}")
        yield from parts

    def solution(self, exercise: str, parts: Parts) -> Parts:
        yield SOLUTION_STARTS
        yield from self.algebra(re.sub(r" \(\w+, \w+\)$", "", exercise), parts)
        yield SOLUTION_ENDS


def lay_out(app: Sphinx, docname: str, source: list[str]) -> None:
    """Replace a notebook's cells as Sphinx reads it."""
    if not docname.startswith("notebooks/"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    if app.config.nb_execution_mode != "off":  # `jupyter-book build`; the layout needs the outputs
        notebook = execute(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = without_script(cell.source)
    layout = (_Site if app.builder.format == "html" else _Print)(app, docname)
    cells = [
        {"cell_type": "markdown", "metadata": {}, "source": part} if isinstance(part, str) else part
        for part in layout.chapter(notebook.cells)
    ]
    notebook.cells = [{**cell, "id": str(number)} for number, cell in enumerate(cells)]
    notebook.metadata.pop("cocolib", None)
    notebook.metadata.mystnb = {"execution_mode": "off"}
    source[0] = json.dumps(notebook | {"nbformat_minor": 5})
