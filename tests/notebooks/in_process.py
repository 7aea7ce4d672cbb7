"""Run a notebook's code in this process and draw no pixels: many times faster than a kernel.

``python -m tests.notebooks.in_process NAME '{"volatility": 0.1}'`` prints a rerun's text.
"""

import ast
import json
import sys
from typing import NamedTuple
from unittest import mock

import matplotlib.pyplot as plt
import nbformat

from cocolib import chapter
from cocolib.chapter import _chapter, _text
from cocolib.chapter._plotted import plotted_data
from cocolib.publish.catalogue import find


class Shown(NamedTuple):
    """A run's text, its plotted points, the values its cells end on, and how each `when` went."""

    text: str
    data: list
    values: list
    conditions: set


def run(sources):
    """Execute the cells ``sources``, and return what they show."""
    text, data, values, conditions, namespace = [], [], [], set(), {}

    def record(fig, *_, **__):
        data.extend(map(str, plotted_data(fig)))
        for low, high in (ax.get_ylim() for ax in fig.axes):
            assert abs(high - low) > 1e-14, "an axis spans only a rounding error"
        plt.close(fig)
        return ""

    def emit(shown, _=None):
        text.append(shown.get("text/markdown", shown.get("text/plain", "")))

    def when(condition, *texts, **named):
        caller = sys._getframe(1)
        conditions.add((caller.f_code.co_filename, caller.f_lineno, bool(condition)))
        return _text.when(condition, *texts, **named)

    with (
        mock.patch.object(_chapter, "_png", record),
        mock.patch.object(_text, "emit", emit),
        mock.patch.object(chapter, "when", when),
        mock.patch.dict("os.environ", {chapter.DRAWING: "none"}),
        plt.rc_context(),
    ):
        for number, source in enumerate(sources, 1):
            cell, name = ast.parse(source), f"code cell {number}"
            last = cell.body.pop() if cell.body and isinstance(cell.body[-1], ast.Expr) else None
            exec(compile(cell, name, "exec"), namespace)
            if last:
                values.append(eval(compile(ast.Expression(last.value), name, "eval"), namespace))
    return Shown("\n".join(text), data, values, conditions)


def rerun(name, values):
    """Run a chapter, without its solutions, with some parameters changed."""
    settings = "".join(f"\n{key} = {value!r}" for key, value in values.items())
    cells = [(c, c.metadata.get("tags", [])) for c in nbformat.read(find(name).path, 4).cells]
    return run(
        cell.source + (settings if "parameters" in tags else "")
        for cell, tags in cells
        if cell.cell_type == "code" and "solution" not in tags
    )


if __name__ == "__main__":
    print(rerun(sys.argv[1], json.loads(sys.argv[2])).text)
