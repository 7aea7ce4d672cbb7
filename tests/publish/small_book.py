"""A checkout whose book has two short chapters that use every convention, so it builds quickly."""

import os
import shutil
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from cocolib.publish.catalogue import SOURCES
from cocolib.publish.portable import with_install_cell

FIRST, SECOND = "notebooks/pennacchi_tchistyi/first", "notebooks/overview/second"
CHECKS = "cocolib/checks/pennacchi_tchistyi/first.py"

FILES = {
    CHECKS: '''\
from cocolib.exercises import Exercise
from cocolib.scorecard import Erratum, Finding, Sheet

LEVEL = 96.25

sheet = Sheet()
sheet.number("Section 1", "the level", "96", lambda: LEVEL)
sheet.number("Section 2", "a misprint", "69", lambda: LEVEL, kind="slip", cause="Digits swapped.")


def example():
    print(f"The square is {0.5**2}.")


def confirm():
    """Multiplication."""
    return Finding(0.5 * 0.5 > 0.5, "a quarter")


@sheet.claim(
    "Theorem 1",
    "squares are larger",
    kind="conclusion",
    cause="Not below one.",
    erratum=Erratum(1, "It says that $x^2 > x$.", example, confirm),
)
def squares():
    return Finding(0.5**2 > 0.5, "fails at 0.5")


EXERCISES = [Exercise("double", "twice x", {"x": [2, 3, 4]}, lambda given: 2 * given.x)]
''',
    "book/index.md": f"""\
# Small book

A first sentence. See [(1)](../{FIRST}.ipynb#eq-1).

```{{book-figure}} first-line
```

```{{book-download}} pdf
The PDF
```

```{{book-download}} wheel
```
""",
    "book/scorecard.md": "# Scorecard\n\n## Rows\n\n```{scorecard}\n```\n",
    "book/errata.md": "# Errata\n\n## Conclusions\n\n```{errata-conclusions}\n```\n\n"
    "## Slips\n\n```{errata-slips}\n```\n",
    "book/gallery.md": "# Gallery\n\n```{gallery}\n```\n",
    "_toc.yml": "format: jb-book\nroot: book/index\nparts:\n  - caption: All\n    chapters:\n"
    + "".join(
        f"      - file: {page}\n"
        for page in (FIRST, SECOND, "book/scorecard", "book/errata", "book/gallery")
    ),
}

#: Each cell is its type and tags, and its source.
CHAPTERS = {
    FIRST: [
        ("markdown", "# A first chapter\n\nSee the [errata](../../book/errata.md)."),
        ("code parameters", "slope = 2.0  # of the line"),
        (
            "code",
            "import matplotlib.pyplot as plt\n"
            "from cocolib.chapter import Chapter, quiz, say, table\n"
            "from cocolib.checks.pennacchi_tchistyi.first import LEVEL\n"
            "from cocolib.exercises import exercise\n"
            'chapter = Chapter("first", "pennacchi_tchistyi", published=slope == 2)',
        ),
        (
            "markdown",
            "## The line\n\n$$\ny = ax. \\tag{1}\n$$\n\n"
            "<!-- slide 2: Lines\n\nA lecturer's zugzwang.\n-->",
        ),
        ("markdown algebra", "#### Why it is straight"),
        (
            "markdown algebra",
            "$$\n\\begin{aligned} y' &= a \\\\ y'' &= 0 \\end{aligned} \\tag{2}\n$$",
        ),
        ("code teach", "height = slope * LEVEL  # by (1), not f(2)"),
        ("code remove-input", 'say(f"The height is {height}.")'),
        (
            "code",
            "def draw(a):\n"
            "    fig, ax = plt.subplots()\n"
            "    ax.plot([0, 1], [0, a])\n"
            '    ax.set(xlabel="x", ylabel="y", ylim=(0, 4))\n'
            "    return fig\n"
            'chapter.figure(draw(slope), 7, "The line", "It rises.")\n'
            'chapter.slider(draw, [1, 2, 3], "line", "Other lines", "They turn.", label="Slope")\n'
            'table([{"Slope": slope}], title="The inputs")\n'
            "chapter.compare()\n"
            'quiz("Is it straight?", right=("Yes.", "By $y\'\'$."), wrong={"No.": "Look again."})',
        ),
        ("markdown", "## Exercises\n\n### Exercise 1: doubling (calculation, easy)\n\nDouble it."),
        ("code", 'task = exercise("double")\ntask'),
        ("markdown solution", "#### Solution"),
        ("markdown solution", "Add the number to itself."),
        ("code solution", "task.check(4)"),
    ],
    SECOND: [
        (
            "markdown",
            "# A second chapter\n\nBy [(2)](../pennacchi_tchistyi/first.ipynb#eq-2) of the "
            "[last chapter](../pennacchi_tchistyi/first.ipynb), and [(1)](#eq-1),\n\n"
            "$$\nz = y. \\tag{1}\n$$",
        ),
        (
            "code",
            'from pathlib import Path\nfile = Path("bank.txt")\n'
            'print("Assets are", file.read_text() if file.exists() else "unknown")',
        ),
    ],
}


def _cell(kind, source):
    kind, *tags = kind.split()
    return (new_code_cell if kind == "code" else new_markdown_cell)(source, metadata={"tags": tags})


class SmallBook:
    def __init__(self, root):
        self.root, self.site = root, root / "site"
        for name in ("cocolib", "book/_static"):
            shutil.copytree(SOURCES / name, root / name)
        for name in ("_config.yml", "pyproject.toml", "book/references.bib"):
            shutil.copy(SOURCES / name, root / name)
        for name, text in FILES.items():
            (root / name).write_text(text, encoding="utf-8")
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
        kernel["language_info"] = {"name": "python"}
        for name, cells in CHAPTERS.items():
            notebook = new_notebook(cells=[_cell(*cell) for cell in cells], metadata=kernel)
            (root / name).parent.mkdir(parents=True)
            nbformat.write(with_install_cell(notebook), root / f"{name}.ipynb")

    def run(self, *words, check=True):
        """Run Python in this checkout, with its copy of the library."""
        environment = os.environ | {"PYTHONPATH": str(self.root)}
        command = [sys.executable, *words]
        done = subprocess.run(command, cwd=self.root, env=environment, capture_output=True)
        assert not check or done.returncode == 0, done.stderr.decode()
        return done

    def build(self, *options, check=True):
        words = ["-m", "cocolib", "build", "--out", self.site, "--force", *options]
        return self.run(*words, check=check)

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new), encoding="utf-8")

    def html(self, page):
        return (self.site / f"{page}.html").read_text(encoding="utf-8")
