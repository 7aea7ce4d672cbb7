"""The tree and first passage against QuantLib."""

from functools import partial

import numpy as np

from cocolib import lattice, passage
from tests import quantlib
from tests.benchmarks.timing import Ratio, peak_memory, time_ratio


def measure() -> list[Ratio]:
    small, large = (
        partial(lattice.solve, lattice.Bank(), lattice.CoCo(), n) for n in (2500, 40_000)
    )
    assets = np.linspace(104.1, 150, 100_000)
    terms = {"growth": 0.0, "volatility": 0.04, "rate": 0.03, "horizon": 5}
    theirs = partial(quantlib.first_passage, assets.tolist(), 104, **terms)
    return [
        Ratio(
            "Tree, both bounds at 2,500 steps: time over one QuantLib CRR American option",
            time_ratio(small, partial(quantlib.american_put, 2500), repeats=9),
            at_most=1,
        ),
        Ratio("Tree: time at 40,000 steps over 2,500", time_ratio(large, small), at_most=64),
        Ratio(
            "Tree: peak memory per step at 40,000 steps over 2,500",
            peak_memory(large) / peak_memory(small) / 16,
            at_most=1.25,
        ),
        Ratio(
            "Trigger checked monthly, both bounds: time over the tree at 2,500 steps",
            time_ratio(partial(lattice.monitored, lattice.Bank(), lattice.CoCo(), 60), small),
            at_most=1,
        ),
        Ratio(
            "First passage, 100,000 values: speed-up over QuantLib from Python",
            time_ratio(theirs, partial(passage.discount, assets, 104, **terms)),
            at_least=50,
        ),
    ]
