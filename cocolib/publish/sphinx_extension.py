"""The Sphinx extension named in _config.yml. It lets the notebooks stay plain Markdown."""

import dataclasses
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from cocolib._inputs import Inputs
from cocolib.publish import (
    slides,
    sphinx_chapters,
    sphinx_errata,
    sphinx_figures,
    sphinx_numbers,
    sphinx_print,
    sphinx_tables,
)
from cocolib.publish.printable import copy_mathjax


def _set_theme(app: Sphinx, config: Config) -> None:
    config.templates_path.insert(0, str(Path(__file__).parent / "templates"))
    config.html_theme_options.update(
        navbar_persistent=[],  # or search shows twice and the phone menu does not open
        launch_buttons={},  # each chapter has its own row of them
        use_fullscreen_button=False,
    )


def _allow_parallel_reading(app: Sphinx) -> None:
    """The contents load this extension, which reads nothing but does not say so."""
    if extension := app.extensions.get("sphinx_multitoc_numbering"):
        extension.parallel_read_safe = True


def _mend_addresses(app: Sphinx, doctree: nodes.document) -> None:
    """MyST escapes each ampersand in a link, and Sphinx would then escape it again."""
    for link in doctree.findall(nodes.reference):
        if "refuri" in link:
            link["refuri"] = link["refuri"].replace("&amp;", "&")


def _drop_unused_assets(app: Sphinx, page: str, _: str, context: Any, doctree: Any) -> None:
    """Only a page with cards, tabs or the like needs sphinx-design."""
    if "sd-" not in context.get("body", ""):
        for kind in ("css_files", "script_files"):
            context[kind] = [file for file in context[kind] if "design" not in str(file.filename)]


def _short(default: object) -> str:
    return "..." if callable(default) or len(repr(default)) > 40 else repr(default)


def _signature(app: Sphinx, what: str, name: str, cls: Any, *_: Any) -> tuple[str, str] | None:
    """Show an input's defaults, which ``Inputs.__new__`` hides, and no constructor for a result."""
    if what != "class" or not dataclasses.is_dataclass(cls) or not isinstance(cls, type):
        return None
    if not issubclass(cls, Inputs):
        return "", ""
    fields = [
        field.name
        if field.default is dataclasses.MISSING
        else f"{field.name}={_short(field.default)}"
        for field in dataclasses.fields(cls)
    ]
    star = "*, " if dataclasses.fields(cls)[0].kw_only else ""
    return f"({star}{', '.join(fields)})", ""


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    out = Path(app.outdir)
    copy_mathjax(out / "_static")
    slides.write_decks(Path(app.srcdir), out / "slides")


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the settings, hooks and directives."""
    app.add_config_value("cocolib_site", {}, "env")  # set if `cocolib build` makes the site
    app.add_config_value("cocolib_site_only", [], "env")
    app.connect("config-inited", _set_theme)
    app.connect("config-inited", sphinx_print.add_style)
    app.connect("builder-inited", _allow_parallel_reading)
    app.connect("builder-inited", sphinx_numbers.read_order)
    app.connect("source-read", sphinx_chapters.lay_out)
    app.connect("doctree-read", sphinx_numbers.number_page, priority=400)  # before titles are taken
    app.connect("doctree-read", _mend_addresses)
    app.connect("doctree-read", sphinx_print.cite_once)
    app.connect("env-updated", sphinx_numbers.pages_with_changed_links)
    app.connect("autodoc-process-signature", _signature)
    app.connect("doctree-resolved", sphinx_print.arrange)
    app.connect("html-page-context", _drop_unused_assets, priority=900)
    app.connect("build-finished", _finish)
    app.add_directive("gallery", sphinx_figures.Gallery)
    app.add_directive("book-figure", sphinx_figures.BookFigure)
    app.add_directive("book-download", sphinx_tables.Download)
    app.add_directive("scorecard", sphinx_tables.Scorecard)
    app.add_directive("scorecard-filters", sphinx_tables.Filters)
    app.add_directive("scorecard-summary", sphinx_tables.Summary)
    app.add_directive("scorecard-statuses", sphinx_tables.Statuses)
    app.add_directive("scorecard-kinds", sphinx_tables.Kinds)
    app.add_directive("scorecard-evidence", sphinx_tables.Evidence)
    app.add_directive("errata-conclusions", sphinx_errata.Conclusions)
    app.add_directive("errata-slips", sphinx_errata.Slips)
    app.add_directive("build-status", sphinx_tables.BuildStatus)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
