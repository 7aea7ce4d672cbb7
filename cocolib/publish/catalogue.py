"""Find the book's sources, its notebooks and their parameters. Needs no Jupyter."""

import ast
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cocolib.errors import CocolibError, ParameterError, unknown_name

_PACKAGE = Path(__file__).parents[1]

#: The folder that holds ``_toc.yml``: inside the wheel, or the checkout of an editable install.
SOURCES = _PACKAGE / "_sources" if (_PACKAGE / "_sources").is_dir() else _PACKAGE.parent


@dataclass(frozen=True)
class Parameter:
    """One ``name = default  # help`` line of a notebook's parameters cell."""

    name: str
    default: float | str | bool
    help: str

    def parse(self, text: str) -> float | str | bool:
        """Read a value typed on the command line as the same type as the default."""
        if isinstance(self.default, str):
            return text
        word = text.strip().lower()
        if isinstance(self.default, bool):
            if word not in ("true", "false"):
                raise ParameterError(f"{self.name} must be true or false, got {text!r}.")
            return word == "true"
        number = self._number(word)
        if isinstance(self.default, float):
            return number
        if not number.is_integer():
            raise ParameterError(f"{self.name} must be a whole number, got {text!r}.")
        return int(number)

    def _number(self, word: str) -> float:
        digits = word.removesuffix("%").strip()
        if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
            raise ParameterError(
                f"{self.name}: {word!r} is ambiguous. "
                f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
            )
        try:
            number = float(digits.replace(",", ".") + ("e-2" if word.endswith("%") else ""))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ParameterError(f"{self.name} must be a number such as 0.04 or 4%, got {word!r}.")
        return number


@dataclass(frozen=True)
class Notebook:
    """A chapter on disk."""

    path: Path

    @property
    def name(self) -> str:
        """The file name without its suffix, which is unique in the book."""
        return self.path.stem

    @property
    def title(self) -> str:
        """The first heading."""
        return self._sources()[0].splitlines()[0].lstrip("# ")

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The assignments of a plain value in the cell tagged ``parameters``."""
        return self._assignments("parameters")

    def _assignments(self, tag: str) -> dict[str, Parameter]:
        source = "\n".join(self._sources(tag))
        found = {}
        for node in ast.parse(source).body:
            match node:
                case ast.Assign([ast.Name(name)], ast.Constant() | ast.UnaryOp() as value):
                    rest = source.splitlines()[node.lineno - 1][node.end_col_offset :]
                    found[name] = Parameter(name, ast.literal_eval(value), rest.strip(" #"))
        return found

    def parse(self, settings: list[tuple[str, str]]) -> dict[str, Any]:
        """Turn (name, text) pairs into values, on top of those that an earlier run injected.

        Papermill would drop the earlier values, and only warn of a misspelt name.
        """
        known, values = self.parameters, {}
        for name, text in settings:
            if name not in known:
                raise ParameterError(unknown_name(f"parameter of {self.name}", name, known))
            if name in values:
                raise ParameterError(f"{name} is given twice.")
            values[name] = known[name].parse(text)
        earlier = self._assignments("injected-parameters")
        return {name: parameter.default for name, parameter in earlier.items()} | values

    def _sources(self, tag: str | None = None) -> list[str]:
        try:
            cells = json.loads(self.path.read_text(encoding="utf-8"))["cells"]
        except (ValueError, KeyError, TypeError):
            raise CocolibError(f"{self.path} is not a Jupyter notebook.") from None
        chosen = [cell for cell in cells if tag is None or tag in cell["metadata"].get("tags", [])]
        return ["".join(cell["source"]) for cell in chosen]


def notebooks(root: Path = SOURCES) -> list[Notebook]:
    """Return the chapters in reading order."""
    files = re.findall(r"file: (notebooks/\S+)", (root / "_toc.yml").read_text(encoding="utf-8"))
    return [Notebook(root / f"{file}.ipynb") for file in files]


def find(name: str) -> Notebook:
    """Return the notebook at the path ``name``, or else the book's chapter of that name."""
    path = Path(name)
    if path.suffix == ".ipynb" and path.is_file():
        return Notebook(path)
    known = {notebook.name: notebook for notebook in notebooks()}
    if path.stem not in known:
        raise CocolibError(unknown_name("notebook", path.stem, known))
    return known[path.stem]
