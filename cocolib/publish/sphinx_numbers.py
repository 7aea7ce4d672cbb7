"""Number chapters, tables and equations. The numbers are text, so site and print cannot differ."""

import re
from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from cocolib._discovery import pages

_COMPARISON = ["Item", "Paper", "Book", "Status"]
_TAG = re.compile(r"\\tag\{(\w+)\}")
_NUMBERS_ITS_LINES = re.compile(r"\s*\\begin\{(align|gather|multline)\*?\}")


def read_order(app: Sphinx) -> None:
    """Note the chapters in reading order."""
    chapters = [page for page in pages(app.srcdir) if page.startswith("notebooks/")]
    app.env.cocolib_chapters = chapters  # type: ignore[attr-defined]


def chapter_number(app: Sphinx, docname: str) -> int | None:
    """Return a notebook's place among the notebooks. Other pages have no number."""
    chapters = app.env.cocolib_chapters  # type: ignore[attr-defined]
    return chapters.index(docname) + 1 if docname in chapters else None


def number_comments(code: str, chapter: int | None) -> str:
    """Put the chapter's number in the equations that comments name, as in ``# by (4)``."""
    return re.sub(
        r"(?<!\S)# .*", lambda said: re.sub(r" \((\d+)\)", rf" ({chapter}.\1)", said[0]), code
    )


def _anchor(app: Sphinx, node: nodes.Element, name: str) -> None:
    """Let MyST resolve links to ``name``, and warn of any that lead nowhere."""
    slugs = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    if name in slugs:
        logging.getLogger(__name__).warning(f"{name} is numbered twice", location=node)
    slugs[name] = (node.line, name, "")
    node["ids"].append(name)


def _equations(app: Sphinx, doctree: nodes.document, prefix: str) -> None:
    for block in doctree.findall(nodes.math_block):
        tex = re.sub(r"\n\s*\n", "\n", block.astext()).strip()
        if not (numbers := _TAG.findall(tex)):
            continue
        tags = {}
        for number in numbers:
            _anchor(app, block, f"eq-{number}")
            tags[number] = rf"\tag{{{prefix}{number}}}"
            if app.builder.format == "latex":
                tags[number] += rf"\label{{\detokenize{{{app.env.docname}:eq-{number}}}}}"
        if _NUMBERS_ITS_LINES.match(tex):
            tex = _TAG.sub(lambda found, tags=tags: tags[found[1]], tex)  # type: ignore[misc]
        else:  # Sphinx would wrap the tag in `split`, which refuses it
            body = _TAG.sub("", tex).strip()
            body = rf"\begin{{split}}{body}\end{{split}}" if r"\\" in body else body
            tex = rf"\begin{{equation*}}{body}{''.join(tags.values())}\end{{equation*}}"
        block["nowrap"], block[:] = True, [nodes.Text(tex + "\n")]


def _title(table: nodes.table) -> nodes.Element:
    """Return the paragraph above ``table`` that began "**Table.**", or else a new one."""
    place = table.parent.index(table)
    above = table.parent[place - 1]
    if isinstance(above, nodes.paragraph):
        lead = above.next_node(nodes.strong)
        if lead and lead.astext() == "Table." and above.astext().startswith("Table."):
            above.remove(lead)
            return above
    headings = [entry.astext() for entry in table.next_node(nodes.row).children]
    title = nodes.paragraph(text=" The paper beside the book" if headings == _COMPARISON else "")
    table.parent.insert(place, title)
    return title


def _tables(app: Sphinx, doctree: nodes.document, prefix: str) -> None:
    for number, table in enumerate(list(doctree.findall(nodes.table)), 1):
        title = _title(table)
        _anchor(app, title, f"tab-{number}")
        label: nodes.Element = nodes.strong(text=f"Table {prefix}{number}.")
        if app.builder.format == "html":
            label = nodes.reference("", "", label, refid=f"tab-{number}")
            label["classes"].append("cocolib-number")
        title.insert(0, label)
        title["classes"].append("cocolib-table-title")


def _references(app: Sphinx, doctree: nodes.document) -> None:
    links = app.env.metadata[app.env.docname].setdefault("cocolib_links", {})
    for link in doctree.findall(addnodes.pending_xref):
        if link["reftype"] != "myst":
            continue
        if link["refdomain"] is None and re.fullmatch(r"(eq|tab)-\w+", link["reftarget"]):
            link["reftargetid"] = link["reftarget"]
            link["refdomain"], link["reftarget"] = "doc", app.env.docname
        if not (anchor := link.get("reftargetid")):
            continue
        links[link["reftarget"], anchor] = None
        kind, _, number = anchor.partition("-")
        if kind in ("eq", "tab") and (chapter := chapter_number(app, link["reftarget"])):
            for text in list(link.findall(nodes.Text)):
                renumbered = re.sub(rf"\b{number}\b", f"{chapter}.{number}", text)
                text.parent.replace(text, nodes.Text(renumbered))


def number_page(app: Sphinx, doctree: nodes.document) -> None:
    """Put the chapter's number in its title, its tables, its equations and the links to them."""
    number = chapter_number(app, app.env.docname)
    prefix = f"{number}." if number else ""
    if title := number and doctree.next_node(nodes.title):
        title.insert(0, nodes.Text(f"{prefix} "))
        _tables(app, doctree, prefix)
    _equations(app, doctree, prefix)
    _references(app, doctree)


def pages_with_changed_links(app: Sphinx, env: BuildEnvironment) -> Iterator[str]:
    """Yield the pages to write again, because a place that they link to was renamed or removed."""
    for name, about in env.metadata.items():
        targets = {
            (page, anchor): env.metadata.get(page, {}).get("myst_slugs", {}).get(anchor, ())[1:]
            for page, anchor in about.get("cocolib_links", ())
        }
        if targets != about.get("cocolib_links", {}):
            about["cocolib_links"] = targets
            yield name
