"""What the notebooks share: the look of figures, computed prose, tables and sliders.

Creating a :class:`Chapter` applies the book's matplotlib style. Displaying needs IPython, which is
imported only then, so that the command line can draw in the same style without it.
"""

from cocolib.chapter._chapter import Chapter
from cocolib.chapter._text import escape, say, table
from cocolib.chapter.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, guide

__all__ = [
    "BLACK",
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "Chapter",
    "escape",
    "guide",
    "say",
    "table",
]
