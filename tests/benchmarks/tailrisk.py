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


def measure() -> list[Ratio]:
    gap = np.abs(closed_form() - by_quadrature(reuse=True)).max()
    curve = "Tail risk, 1,000-point equity curve with barrier search"
    return [
        Ratio(
            f"{curve}: speed-up over quadrature at each point",
            time_ratio(by_quadrature, closed_form, repeats=3),
            at_least=1000,
        ),
        Ratio(
            f"{curve}: speed-up over quadrature that reuses its integrals",
            time_ratio(lambda: by_quadrature(reuse=True), closed_form),
            at_least=1,
        ),
        Ratio(f"{curve}: largest gap from quadrature, in units of 1e-8", gap / 1e-8, at_most=1),
    ]
