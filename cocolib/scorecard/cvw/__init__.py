"""Chan and van Wijnbergen print no numbers, so their claims are tested on a sample of banks."""

from cocolib.scorecard.cvw import _coco_design, _contagion, _run_threshold, _wealth_transfers

SHEETS = [_run_threshold.sheet, _coco_design.sheet, _contagion.sheet, _wealth_transfers.sheet]
