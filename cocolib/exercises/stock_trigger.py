"""Exercises on first passage, the two stock-trigger papers and the debate between them."""

import math
from types import SimpleNamespace as Given

from cocolib import lattice, passage, trigger
from cocolib._inputs import Values
from cocolib.exercises._exercise import Exercise

BANK, COCO = trigger.Bank(), trigger.CoCo()


def _discount(g: Given) -> Values:
    terms = {"growth": 0, "volatility": g.volatility, "rate": g.risk_free_rate}
    return passage.discount(g.assets, g.barrier, **terms)


def _perpetual(g: Given) -> trigger.Result:
    return trigger.solve(BANK, COCO.replace(trigger_price=g.trigger_price, new_shares=g.new_shares))


def _least_retained(g: Given) -> float:
    coco = COCO.replace(trigger_price=g.trigger_price)
    return trigger.min_retained(BANK.replace(volatility=g.volatility), coco)


def _callable(g: Given) -> trigger.Result:
    coco = COCO.replace(callable=True, coupon=g.coupon, trigger_price=g.trigger_price)
    return trigger.solve(BANK, coco)


def _dated(g: Given) -> trigger.Result:
    coco = COCO.replace(principal=g.principal, trigger_price=g.trigger_price, maturity=1)
    return trigger.solve(BANK.replace(senior_coupon=BANK.risk_free_rate), coco)


def _width(g: Given, steps: int) -> float:
    coco = lattice.CoCo(trigger_price=g.trigger_price)
    return lattice.solve(lattice.Bank(volatility=g.volatility), coco, steps).stock_range.width


def _limit(g: Given) -> lattice.Limit:
    coco = lattice.CoCo(new_shares=g.new_shares)
    return lattice.continuous_limit(lattice.Bank(volatility=g.volatility), coco)


EXERCISES = [
    Exercise(
        "first-passage",
        "the value today of USD 1 paid at the barrier",
        {
            "assets": [110, 104, 106, 108, 112],
            "barrier": [95, 92, 94, 96, 98],
            "volatility": [0.05, 0.06, 0.07, 0.08],
            "risk_free_rate": [0.04, 0.02, 0.03, 0.05],
        },
        _discount,
        {"A value above 1 means the ratio is upside down.": lambda g: 1 / _discount(g)},
    ),
    Exercise(
        "two-equilibria",
        "the highest asset value with two equilibria, in USD",
        {
            "senior_principal": [70, 60, 65, 75, 85],
            "trigger_price": [4, 3, 5, 6],
            "new_shares": [5, 4, 6, 7],
        },
        lambda g: g.senior_principal + (1 + g.new_shares) * g.trigger_price,
        {
            "The old share is still there after conversion.": lambda g: (
                g.senior_principal + g.new_shares * g.trigger_price
            ),
            "That is the lower end of the band.": lambda g: (
                g.senior_principal + 10 + g.trigger_price
            ),
        },
    ),
    Exercise(
        "range-width",
        "the width of the stock price range, in USD",
        {
            "volatility": [0.05, 0.04, 0.07, 0.08],
            "trigger_price": [1.5, 1, 1.25, 1.75],
            "steps": [1000, 800, 1200, 1600],
        },
        lambda g: _width(g, g.steps),
        {"That is the width for 2,500 steps: pass steps to solve.": lambda g: _width(g, 2500)},
    ),
    Exercise(
        "perpetual-coco",
        "the CoCo's value, in USD",
        {
            "assets": [125, 122, 128, 131, 134],
            "trigger_price": [5, 4.5, 5.5, 6],
            "new_shares": [2, 1.5, 1.75, 2.25],
        },
        lambda g: _perpetual(g).coco_value(g.assets),
        {
            "That is the stock price.": lambda g: _perpetual(g).stock_price(g.assets),
            "That ignores conversion altogether.": lambda g: _perpetual(g).perpetuity_value,
        },
    ),
    Exercise(
        "least-retained",
        "the least fraction that must be retained",
        {"volatility": [0.008, 0.005, 0.006, 0.007, 0.009], "trigger_price": [3, 2, 5, 6]},
        _least_retained,
        {"That is the fraction written off.": lambda g: 1 - _least_retained(g)},
    ),
    Exercise(
        "maturity-gap",
        "the highest asset value with no equilibrium at maturity, in USD",
        {"principal": [7, 6, 8, 9, 10], "trigger_price": [3, 2, 2.5, 3.5, 4.5]},
        lambda g: BANK.senior_principal + g.principal + g.trigger_price,
        {"That is the lower end of the gap.": lambda g: _dated(g).conversion_assets or math.nan},
    ),
    Exercise(
        "call-boundary",
        "the asset value at which the bank calls, in USD",
        {"coupon": [0.05, 0.04, 0.045, 0.055, 0.06], "trigger_price": [3, 1.5, 2, 2.5, 3.5]},
        lambda g: _callable(g).call_assets or math.nan,
        {"That is the conversion level.": lambda g: _callable(g).conversion_assets or math.nan},
    ),
    Exercise(
        "continuous-price",
        "the continuous-time stock price, in USD",
        {
            "assets": [110, 106, 108, 112, 114],
            "volatility": [0.05, 0.04, 0.07, 0.08],
            "new_shares": [4, 3.5, 4.5, 5],
        },
        lambda g: _limit(g).stock_price(g.assets),
        {"That is the CoCo's value.": lambda g: _limit(g).coco_value(g.assets)},
    ),
]
