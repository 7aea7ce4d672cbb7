"""Make a notebook that works away from the checkout: it installs cocolib, or says how."""

import copy
import json
import re
from pathlib import Path

import yaml
from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell

from cocolib._discovery import SOURCES
from cocolib.errors import CocolibError
from cocolib.publish.slides import without_script

_INSTALL = """\
# Install cocolib if it is missing: from its wheel, if that lies nearby, or else from `source`.
try:
    import cocolib.chapter  # noqa: F401
except ModuleNotFoundError:
    import subprocess
    import sys
    from pathlib import Path

    source = {source}
    for nearby in ("../..", "..", "."):
        source = max(map(str, Path(nearby).glob("cocolib-*.whl")), default=source)
    if not source:
        raise ModuleNotFoundError(
            "This notebook needs cocolib. Download the file cocolib-*.whl from the book's Install "
            "page, put it beside this notebook (on Colab, upload it) and run this cell again. Or "
            'run %pip install "cocolib[calibrate] @ git+URL", where URL is the address of the '
            "book's repository. The package of that name on the Python Package Index is not ours."
        ) from None
    pip = subprocess.run([sys.executable, "-m", "pip", "install", source], capture_output=True)
    if pip.returncode:
        raise ImportError(f"pip could not install {{source}}:\\n{{pip.stderr.decode()}}") from None
"""

#: A chapter's link to a page that only the site has: its text, the page and the anchor.
LINK_TO_PAGE = re.compile(r"\[([^\]]+)\]\(\.\./\.\./(book/[^)#]*)\.md([^)]*)\)")
_DISPLAY_MATHS = re.compile(r"^\$\$.*?\$\$", re.DOTALL | re.MULTILINE)


def _anchored(maths: re.Match[str]) -> str:
    """Give Jupyter's links to a numbered equation somewhere to land."""
    numbers = re.findall(r"\\tag\{(\w+)\}", maths[0])
    return "".join(f'<a id="eq-{number}"></a>\n\n' for number in numbers) + maths[0]


def github_address(url: str) -> str:
    """Return a repository's address as Colab and Binder want it, given any that clones it."""
    found = re.fullmatch(
        r"(?:https://github\.com/|git@github\.com:)([\w.-]+/[\w.-]+?)(?:\.git)?/?", url
    )
    if url and not found:
        raise CocolibError(f"Write the repository as https://github.com/OWNER/NAME, not {url!r}.")
    return f"https://github.com/{found[1]}" if found else ""


def repository(root: Path = SOURCES) -> str:
    """Return the address that ``_config.yml`` gives, which may be empty."""
    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
    return github_address(config["repository"]["url"])


def from_repository(url: str) -> str:
    """Return what pip installs from a repository: no kernel, since Colab pins its own."""
    return url and f"cocolib[calibrate] @ git+{url}"


def with_install_cell(notebook: NotebookNode, source: str | None = None) -> NotebookNode:
    """Return a copy with one cell, after the parameters, that installs cocolib if it is missing.

    The cell takes a wheel from the notebook's folder or the two above it. Failing that it gives
    pip ``source``, by default the repository in ``_config.yml``. With neither, it says what to do.
    """
    notebook = copy.deepcopy(notebook)
    source = from_repository(repository()) if source is None else source
    cell = new_code_cell(
        _INSTALL.format(source=json.dumps(source)).rstrip(),
        id="install",
        metadata={"tags": ["install", "remove-cell"], "jupyter": {"source_hidden": True}},
    )
    cells = notebook.cells
    tags = [each.metadata.get("tags", []) for each in cells]
    if old := [place for place, its in enumerate(tags) if "install" in its]:
        cell.execution_count, cells[old[0]] = cells[old[0]].execution_count, cell
    else:
        code = (
            place
            for place, each in enumerate(cells)
            if each.cell_type == "code"
            and not {"parameters", "injected-parameters"} & {*tags[place]}
        )
        cells.insert(next(code, len(cells)), cell)
    return notebook


def with_folds(notebook: NotebookNode) -> NotebookNode:
    """Have JupyterLab collapse the solutions, and the code behind computed sentences."""
    for cell in notebook.cells:
        if "".join(cell.source).startswith("#### Solution"):
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True
        elif "remove-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
    return notebook


def for_download(executed: bytes, source: str, site_url: str | None) -> bytes:
    """Return a chapter as the site hands it out: with the install cell and no slider frames.

    Code that draws is collapsed. Links to the book's other pages lead to the site, or become text
    if that has no address.
    """
    notebook = with_folds(with_install_cell(from_dict(json.loads(executed)), source))
    notebook.metadata.pop("cocolib", None)
    link = rf"[\1]({site_url}\2.html\3)" if site_url else r"\1"
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            prose = _DISPLAY_MATHS.sub(_anchored, without_script("".join(cell.source)))
            cell.source = LINK_TO_PAGE.sub(link, prose)
        for output in cell.get("outputs", []):
            if "cocolib" in output.get("metadata", {}):
                output.data.pop("text/html", None)
                if not cell.metadata.get("tags"):
                    cell.metadata["jupyter"] = {"source_hidden": True}
            if prose := "".join(output.get("data", {}).get("text/markdown", "")):
                output.data["text/markdown"] = LINK_TO_PAGE.sub(link, prose)
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode()
