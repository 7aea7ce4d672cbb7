"""The book's look: the Okabe-Ito colours, each backed by its own line style."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, RED, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#222222", "#707070"

_COLOURS = [BLUE, RED, GREEN, PURPLE, BLACK, ORANGE]
_DASHES = ["-", "--", "-.", ":", (0, (6, 2, 1, 2, 1, 2)), (0, (8, 3))]

#: Settings for ``matplotlib.rc_context`` or ``matplotlib.rcParams.update``.
RC: dict[Any, Any] = {
    "axes.prop_cycle": f"cycler(color={_COLOURS}) + cycler(linestyle={_DASHES})",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.formatter.useoffset": False,
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",  # keeps figures legible in dark mode
    "figure.figsize": (7.0, 3.9),
    "font.size": 10,
    "grid.color": "#ECECEC",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "lines.linewidth": 1.9,
    "pdf.fonttype": 42,
    "savefig.dpi": 130,
}


def guide(ax: "Axes", *, x: float | None = None, y: float | None = None, label: str = "") -> None:
    """Draw a thin reference line at ``x`` or ``y``, labelled at the top or the right edge."""
    line: dict[str, Any] = {"color": GREY, "linewidth": 0.8, "linestyle": "-", "zorder": 1}
    text: dict[str, Any] = {"color": GREY, "fontsize": 8.5, "textcoords": "offset points"}
    if x is not None:
        ax.axvline(x, **line)
        at_top = ("data", "axes fraction")
        ax.annotate(label, (x, 1), (3, -1), xycoords=at_top, va="top", **text)
    if y is not None:
        flat = ax.dataLim.y0 == ax.dataLim.y1 == y
        ax.axhline(y, **line)
        if flat:  # Matplotlib would stretch the axis over its own rounding error
            ax.dataLim.update_from_data_y([y], ignore=True)
        at_right = ("axes fraction", "data")
        ax.annotate(label, (1, y), (-1, 3), xycoords=at_right, ha="right", **text)
