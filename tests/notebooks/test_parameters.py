"""Rerun each chapter with other parameters. Running the cells in this process saves a kernel."""

import json
import re
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

from cocolib import calibration
from cocolib.chapter import _chapter, _text
from cocolib.chapter._plotted import plotted_data
from cocolib.publish.catalogue import find, notebooks

pytestmark = pytest.mark.slow

REGIMES = [
    pytest.param(name, values, id=f"{name}-{values}")
    for path in sorted(Path(__file__).with_name("regimes").glob("*.json"))
    for name, cases in json.loads(path.read_text()).items()
    for values in cases
]


@pytest.fixture
def run(monkeypatch):
    """Return a chapter's computed text and plotted data, without drawing any pixels."""
    text, data = [], []

    def record(fig):
        data.extend(map(str, plotted_data(fig)))
        plt.close(fig)
        return ""

    monkeypatch.setattr(_chapter, "_png", record)
    monkeypatch.setattr(
        _text, "emit", lambda shown, _=None: text.append(shown.get("text/markdown", ""))
    )

    def run(name, values):
        text.clear(), data.clear()
        namespace = {}
        for cell in nbformat.read(find(name).path, 4).cells:
            tags = cell.metadata.get("tags", [])
            if cell.cell_type == "code" and "solution" not in tags:
                exec(cell.source, namespace)
                namespace.update(values if "parameters" in tags else {})
        return "\n".join(text), list(data)

    with plt.rc_context():
        yield run


def assert_makes_no_claim(name, text):
    assert "your own parameters" in text
    assert "| Status |" not in text
    assert not re.search(r"\bnan\b", text)
    if name != "calibration":  # whose figures of the real banks are stored results
        assert "After Figure" not in text


@pytest.mark.parametrize("chapter", notebooks(), ids=lambda chapter: chapter.name)
def test_every_numeric_parameter_changes_a_figure_or_a_table(run, chapter):
    def results(text, data):
        tables = text.partition("| Item |")[0].splitlines()
        return set(data) | {line for line in tables if line.startswith("|")}

    published = run(chapter.name, {})
    for name, parameter in chapter.parameters.items():
        if not isinstance(parameter.default, str):
            value = parameter.default
            text, data = run(
                chapter.name, {name: value + 1 if type(value) is int else 0.95 * value}
            )
            assert_makes_no_claim(chapter.name, text)
            assert results(text, data) != results(*published), name


@pytest.mark.parametrize(("name", "values"), REGIMES)
def test_other_regimes_run_to_the_end(run, name, values):
    assert_makes_no_claim(name, run(name, values)[0])


def test_the_calibration_reads_the_readers_files(run, tmp_path):
    names, values = ["market_file", "balance_sheet_file", "rates_file"], {"bank": "My *Bank*"}
    for name, path in zip(names, calibration.example_files(), strict=True):
        values[name] = str(tmp_path / path.name)
        Path(values[name]).write_text(path.read_text().replace("Simulated Dealer", "My *Bank*"))
    text, _ = run("calibration", values)
    assert_makes_no_claim("calibration", text)
    assert r"My \*Bank\*" in text
