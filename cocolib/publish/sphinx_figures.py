"""Give notebook figures their alt text and anchors on the site, and list them in a gallery."""

import ast
from typing import Any, ClassVar

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode

from cocolib.publish.catalogue import notebooks


class FigureRenderer:
    """A MyST-NB plugin, registered in pyproject.toml. It ignores outputs that are not ours."""

    mime_priority_overrides: ClassVar[tuple[()]] = ()

    @staticmethod
    def handle_mime(renderer: NbElementRenderer, data: MimeData, inline: bool) -> Any:
        """Return the image node of a figure shown by :class:`cocolib.chapter.Chapter`."""
        figure = data.output_metadata.get("cocolib")
        if figure is None or data.mime_type != "image/png":
            return None
        (image,) = renderer.render_image(data)
        del image["width"]  # the style sheet and the page set it
        image["alt"], image["cocolib"] = data.output_metadata["image/png"]["alt"], dict(figure)
        image["classes"].append("cocolib-figure")
        return [image]


def _figures(doctree: nodes.document) -> list[nodes.image]:
    return [image for image in doctree.findall(nodes.image) if "cocolib" in image]


def anchor_figures(app: Sphinx, doctree: nodes.document) -> None:
    """Put each figure's name on the output that holds it, which a slider shares with its still."""
    for image in _figures(doctree):
        bundle = image.parent.parent
        anchor = nodes.target(ids=[image["cocolib"]["name"]])
        bundle.parent.insert(bundle.parent.index(bundle), anchor)


def shorten_code(app: Sphinx, doctree: nodes.document) -> None:
    """Show ``plt.show()`` for a cell's closing ``chapter.figure(...)``, whose caption follows."""
    for block in list(doctree.findall(nodes.literal_block)):
        source = block.astext()
        if block.parent.get("nb_element") != "cell_code_source" or ".figure(" not in source:
            continue
        match ast.parse(source).body[-1]:
            case ast.Expr(ast.Call(ast.Attribute(attr="figure"), [figure, _, _, _])) as call:
                lines = source.splitlines()[: call.lineno - 1]
                lines += [] if isinstance(figure, ast.Name) else [ast.unparse(figure)]
                block.rawsource = "\n".join([*lines, "plt.show()"])
                block[:] = [nodes.Text(block.rawsource)]


class _Placeholder(nodes.General, nodes.Element):
    """Stands for the gallery until every chapter has been read."""


class Gallery(SphinxDirective):
    """Thumbnails of all the figures, each linked to its place in its chapter."""

    def run(self) -> list[nodes.Node]:
        return [_Placeholder()]


def fill_gallery(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Replace the placeholder. Print has no use for thumbnails, so it gets a list of links."""
    for placeholder in list(doctree.findall(_Placeholder)):
        parts: list[nodes.Node] = []
        for notebook in notebooks(app.srcdir):
            chapter = app.env.path2doc(notebook.path) or ""
            grid = nodes.container(classes=["cocolib-gallery"])
            for image in _figures(app.env.get_doctree(chapter)):
                figure = image["cocolib"]
                label = nodes.inline(text=f"{figure['title']}. {figure['label']}.")
                shown = [image.deepcopy(), label] if app.builder.format == "html" else [label]
                link = make_refnode(app.builder, docname, chapter, figure["name"], shown)
                grid += nodes.paragraph("", "", link)
            parts += [nodes.rubric(text=notebook.title), grid]
        placeholder.replace_self(parts)
