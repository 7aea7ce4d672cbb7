"""Record the scorecard's statuses after a deliberate change: python -m tests.scorecard.pin sw."""

import json
import sys
from importlib import import_module
from pathlib import Path

FOLDER = Path(__file__).parent / "statuses"


def rows(module):
    sheets = import_module(f"cocolib.scorecard.{module}").SHEETS
    return [row for sheet in sheets for row in sheet.run()]


if __name__ == "__main__":
    for module in sys.argv[1:]:
        statuses = {row.item: row.status for row in rows(module)}
        text = json.dumps(statuses, indent=1, ensure_ascii=False)
        (FOLDER / f"{module}.json").write_text(text + "\n", encoding="utf-8")
        print(text)
