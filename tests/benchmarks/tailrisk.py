"""The tail-risk model's closed form against quadrature."""

import numpy as np

from cocolib import tailrisk
from tests.benchmarks.timing import Ratio, time_ratio
from tests.tailrisk.quadrature import Reference

BANK, COCO = tailrisk.Bank(), tailrisk.CoCo()
ASSETS = np.linspace(75.1, 150, 1000)


def closed_form():
    return tailrisk.solve(BANK, COCO).equity(ASSETS)


def by_quadrature(reuse=False):
    reference = Reference(BANK, COCO, reuse)
    return np.array([reference.equity(assets) for assets in ASSETS])


def speed_up(reference, batch=50):
    """One call of the closed form takes about a millisecond, too short to time on its own."""
    return batch * time_ratio(reference, lambda: [closed_form() for _ in range(batch)], repeats=3)


def measure() -> list[Ratio]:
    gap = float(np.abs(closed_form() - by_quadrature()).max())
    curve = "Tail risk, 1,000-point equity curve with barrier search"
    return [
        Ratio(
            f"{curve}: speed-up over quadrature at each point",
            speed_up(by_quadrature),
            at_least=1000,
        ),
        Ratio(
            f"{curve}: speed-up over quadrature that reuses its integrals",
            speed_up(lambda: by_quadrature(reuse=True)),
            at_least=1,
        ),
        Ratio(f"{curve}: largest gap from quadrature, in units of 1e-8", gap / 1e-8, at_most=1),
    ]
