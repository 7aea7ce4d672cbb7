"""Print the benchmarks as a Markdown table, and exit with 1 if any misses its target."""

import math
import sys

from tests.benchmarks import calibration, runs, stock_trigger, tailrisk

print("| Ratio | Measured | Target |\n|:--|--:|:--|")
missed = False
for module in (stock_trigger, tailrisk, runs, calibration):
    for what, value, at_least, at_most in module.measure():
        target = f"at least {at_least:,g}" if math.isinf(at_most) else f"at most {at_most:g}"
        met = at_least <= value <= at_most
        missed |= not met
        print(
            f"| {what} | {float(f'{value:.3g}'):,g} | {target}{'' if met else ': MISSED'} |",
            flush=True,
        )
sys.exit(missed)
