"""Prose and tables whose numbers are computed.

Both are Markdown outputs, which read the same on the site, in the PDF and in JupyterLab.
"""

import inspect
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from cocolib.scorecard import Row


def emit(data: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    """Send one output to the notebook."""
    from IPython.display import display

    display(data, metadata=metadata or {}, raw=True)


def say(text: str) -> None:
    """Show ``text`` as a paragraph of Markdown. Pass a user's own text through :func:`escape`."""
    emit({"text/markdown": inspect.cleandoc(text)})


def escape(text: object) -> str:
    """Return ``text`` on one line, with nothing that Markdown, HTML or MathJax would act on."""
    return re.sub(r"([\\`*_{}\[\]<>|$&#~!@:])", r"\\\1", " ".join(str(text).split()))


def _cell(value: object, digits: int) -> str:
    if value is None or value != value:  # missing, or NaN
        return "–"
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):z,.{digits}f}"
    return escape(value)


def markdown_table(rows: Iterable[Mapping[str, object]], digits: int = 2) -> str:
    """Return the Markdown that :func:`table` shows."""
    records = list(rows)
    if not records:
        return "There is nothing to tabulate."
    headings = list(records[0])
    numeric = [any(isinstance(row[name], Real) for row in records) for name in headings]
    lines = [[escape(name) for name in headings], ["--:" if is_it else ":--" for is_it in numeric]]
    lines += [[_cell(row[name], digits) for name in headings] for row in records]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def table(rows: Iterable[Mapping[str, object]], digits: int = 2) -> None:
    """Show rows of ``{heading: value}`` as a table; for a DataFrame, pass ``to_dict("records")``.

    Floats get ``digits`` decimals, ``None`` becomes a dash, and text stays plain text.
    """
    say(markdown_table(rows, digits))


def rows_table(rows: Iterable[Row]) -> str:
    """Return scorecard rows as a Markdown table."""
    records, last = [], ""
    for row in rows:
        note = "As above." if row.note and row.note == last else row.note
        status, last = f"{row.status}. {note}" if note else row.status, row.note
        records.append(
            {"Item": row.item, "Paper": row.printed, "Book": row.computed, "Status": status}
        )
    return markdown_table(records)
