"""Everything the papers print that can be checked, beside what cocolib computes.

The scorecard and errata pages, each chapter's comparison, ``cocolib check`` and the tests all
read these rows. A status comes from running its row.
"""

from importlib import import_module

from cocolib._inputs import check_choice
from cocolib.scorecard._sheet import PAPERS, STATUSES, Row

__all__ = ["PAPERS", "STATUSES", "Row", "run"]

_MODULES = {"sw": ["sw"], "pt": ["pt"], "cgnp": ["cgnp", "cgnp_calibration"], "cvw": ["cvw"]}


def run(paper: str | None = None, chapter: str | None = None) -> list[Row]:
    """Run the scorecard.

    Parameters
    ----------
    paper
        Only this paper: ``"sw"``, ``"pt"``, ``"cgnp"`` or ``"cvw"``.
    chapter
        Only the rows that this notebook discusses, such as ``"overhang"``.
    """
    if paper is not None:
        check_choice("paper", paper, PAPERS)
    modules = [name for key in PAPERS if paper in (None, key) for name in _MODULES[key]]
    sheets = [sheet for name in modules for sheet in import_module(f"{__name__}.{name}").SHEETS]
    if chapter is not None:
        check_choice("chapter", chapter, [sheet.chapter for sheet in sheets])
    return [row for sheet in sheets if chapter in (None, sheet.chapter) for row in sheet.run()]
