"""A sweep of run thresholds against a loop of quad inside brentq."""

from types import SimpleNamespace

import numpy as np

from cocolib import runs
from tests.benchmarks.timing import Ratio, time_ratio
from tests.runs import quadrature

RETURNS = np.linspace(4, 12, 10_000)


def _compare(noise):
    bank = runs.Bank(noise=noise)
    # The loop gets plain-float functions and only the accuracy it needs, to be as quick as it can.
    plain = SimpleNamespace(**vars(bank) | {"success_probability": lambda theta: theta**0.25})
    answers = {}

    def loop():
        answers["loop"] = [quadrature.threshold(plain, r, tolerance=1e-9) for r in RETURNS.tolist()]

    def sweep():
        answers["sweep"] = runs.sweep(bank, good_return=RETURNS)

    what = f"10,000 run thresholds with noise {noise:g}"
    speed_up = time_ratio(loop, sweep, repeats=2)
    gap = float(np.max(np.abs(answers["sweep"] - answers["loop"])))
    return [
        Ratio(f"{what}: speed-up over quad inside brentq", speed_up, at_least=50),
        Ratio(f"{what}: largest gap between the two", gap, at_most=1e-8),
    ]


def measure() -> list[Ratio]:
    return _compare(0.0) + _compare(0.03)
