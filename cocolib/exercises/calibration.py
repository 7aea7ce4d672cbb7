"""Numerical exercises on Chen, Glasserman, Nouri and Pelger's calibration."""

from types import SimpleNamespace

from scipy.optimize import brentq

from cocolib import tailrisk
from cocolib.exercises._exercise import Exercise


def _levels(given: SimpleNamespace) -> tuple[float, float]:
    """Return the implied assets and the default barrier of the base case at this volatility."""
    result = tailrisk.solve(tailrisk.Bank(volatility=given.volatility))
    barrier = result.default_barrier
    return brentq(lambda assets: result.equity(assets) - given.market_cap, barrier, 1e3), barrier


def _distance(assets: float, barrier: float) -> float:
    return 100 * (1 - barrier / assets)


EXERCISES = [
    Exercise(
        name="calibration-cushion",
        asks="the distance to default with CoCos, in per cent of assets",
        givens={
            "assets": [160, 155, 165, 170, 180],
            "default_barrier": [148, 132, 138, 144, 150],
            "coco_share": [0.06, 0.04, 0.08, 0.12, 0.15],
        },
        answer=lambda g: _distance(g.assets, (1 - g.coco_share) * g.default_barrier),
        mistakes={
            "That is the distance without CoCos.": lambda g: _distance(g.assets, g.default_barrier),
            "The barrier falls by a share of itself, not by a share of assets.": lambda g: (
                _distance(g.assets, g.default_barrier - g.coco_share * g.assets)
            ),
            "Divide by assets, not by the barrier.": lambda g: (
                100 * (g.assets / ((1 - g.coco_share) * g.default_barrier) - 1)
            ),
        },
    ),
    Exercise(
        name="calibration-implied-assets",
        asks="the distance to default, in per cent of assets",
        givens={"market_cap": [12, 6, 9, 15, 20], "volatility": [0.05, 0.03, 0.04, 0.06, 0.1]},
        answer=lambda g: _distance(*_levels(g)),
        mistakes={
            "Assets are not equity plus the par value of debt: invert the model.": lambda g: (
                _distance(g.market_cap + tailrisk.Bank().principal, _levels(g)[1])
            ),
            "Divide by assets, not by the barrier.": lambda g: -_distance(*reversed(_levels(g))),
        },
    ),
]
