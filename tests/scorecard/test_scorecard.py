import json

import pytest

from cocolib import scorecard
from cocolib.publish.catalogue import notebooks
from cocolib.scorecard._sheet import Finding, Sheet
from tests.scorecard import pin


@pytest.mark.parametrize(
    "module", [name for names in scorecard._MODULES.values() for name in names]
)
def test_no_status_has_changed(module):
    rows = pin.rows(module)
    pinned = json.loads((pin.FOLDER / f"{module}.json").read_text(encoding="utf-8"))
    assert [(row.item, row.status) for row in rows] == list(pinned.items())
    assert {row.chapter for row in rows} <= {notebook.name for notebook in notebooks()}
    for row in rows:
        assert row.note or row.status in ("reproduced", "illustrated"), row


@pytest.mark.parametrize(
    ("printed", "value", "options", "status"),
    [
        ("5.62", 5.6249, {}, "reproduced"),
        ("5.62", 5.6251, {}, "differs"),
        ("24.0", 24.06, {}, "differs"),
        ("-1.77", 1.77, {}, "differs"),
        ("0.47%", 0.00467, {}, "reproduced"),
        ("0.47%", 0.47, {}, "differs"),
        ("about 34%", 0.355, {"tolerance": 2, "assumed": "a size"}, "inferred"),
        ("34", 36, {"assumed": "a size"}, "differs"),
        ("1", float("nan"), {}, "differs"),
    ],
)
def test_a_number_gets_its_status_from_running(printed, value, options, status):
    sheet = Sheet("pt", "perpetual")
    sheet.number("Figure 1", "a number", printed, lambda: value, **options)
    assert sheet.run()[0].status == status


def test_a_failing_claim_differs_and_shows_its_cause():
    sheet = Sheet("pt", "perpetual")
    for holds in (True, False):
        sheet.claim("Lemma 1", "a claim", cause="Why.")(lambda holds=holds: Finding(holds, ""))
    assert [(r.status, r.note) for r in sheet.run()] == [("illustrated", ""), ("differs", "Why.")]
