import ast
import doctest
import subprocess
import sys
from pathlib import Path

import pytest

import cocolib

MODELS = ["trigger", "lattice", "tailrisk", "runs"]


def test_the_models_and_the_command_line_load_nothing_heavy():
    code = "import sys, cocolib, cocolib.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cocolib.runs" in loaded
    assert not {"matplotlib", "pandas", "sphinx", "IPython"} & set(loaded)


@pytest.mark.parametrize("model", MODELS)
def test_a_model_imports_no_other(model):
    allowed = ("cocolib._inputs", "cocolib.errors", "cocolib.passage", f"cocolib.{model}")
    for path in (Path(cocolib.__file__).parent / model).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("cocolib"):
                assert all(f"{node.module}.{n.name}".startswith(allowed) for n in node.names), path


@pytest.mark.parametrize("model", [cocolib.trigger, cocolib.lattice])
def test_docstring_examples(model):
    failed, attempted = doctest.testmod(model)
    assert attempted and not failed
