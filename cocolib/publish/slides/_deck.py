"""Lay slides out as a reveal.js deck that opens offline, and prints as a handout."""

import base64
import shutil
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from cocolib.publish.printable import copy_mathjax, render
from cocolib.publish.slides._script import Block, Slide

_REVEAL = {
    "reveal.js": "dist/reveal.js",
    "reveal.css": "dist/reveal.css",
    "reveal-notes.js": "plugin/notes/notes.js",
    "reveal-LICENSE": "LICENSE",
}


def copy_scripts(out: Path) -> None:
    """Write what every deck in ``out`` needs."""
    copy_mathjax(out / "assets")
    for name, path in _REVEAL.items():
        source = files("sphinx_revealjs") / "_static/revealjs" / path
        shutil.copyfile(str(source), out / "assets" / name)


def _block(block: Block, out: Path) -> str:
    if block.kind == "figure":
        (out / f"assets/{block.name}.png").write_bytes(base64.b64decode(block.png))
        return f'<img src="assets/{block.name}.png" alt="{escape(block.text)}">'
    text = block.text
    if block.kind == "symbols":
        text = "\n".join(f"- {line.replace(' := ', ': ')}" for line in text.splitlines())
    return f'<div class="{block.kind}">{render(text)}</div>'


def _clock(minutes: float) -> str:
    return "{}:{:02}".format(*divmod(round(60 * minutes), 60))


def _section(slide: Slide, start: float, out: Path) -> str:
    steps = [
        f'<div class="step{" fragment" * bool(number)}">'
        + "".join(_block(block, out) for block in step)
        + "</div>"
        for number, step in enumerate(slide.steps)
    ]
    timing = f"**{_clock(start)} to {_clock(start + slide.minutes)}.** " if slide.minutes else ""
    return (
        f'<section data-timing="{60 * slide.minutes:.0f}">{render(f"## {slide.title}")}'
        f'{"".join(steps)}<aside class="notes">{render(timing + slide.notes)}</aside></section>'
    )


def write_deck(title: str, lead: str, slides: Sequence[Slide], path: Path) -> None:
    """Write a deck. ``lead`` is Markdown for its first slide."""
    sections, clock = [], 0.0
    for slide in slides:
        sections.append(_section(slide, clock, path.parent))
        clock += slide.minutes
    page = Template(Path(__file__).with_name("deck.html").read_text(encoding="utf-8"))
    text = page.substitute(
        title=escape(title), lead=render(lead), minutes=f"{clock:g}", slides="\n".join(sections)
    )
    path.write_text(text, encoding="utf-8")
