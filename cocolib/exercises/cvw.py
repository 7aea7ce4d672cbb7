"""Numerical exercises on Chan and van Wijnbergen. Whatever is not given has its default."""

from types import SimpleNamespace

from cocolib import runs
from cocolib.exercises._exercise import Exercise


def _bank(given: SimpleNamespace) -> runs.Bank:
    names = vars(given).keys() & {"good_return", "early_return", "early_share", "deposits", "cocos"}
    return runs.Bank(**{name: getattr(given, name) for name in names})


def _cash_effect(given: SimpleNamespace, cash_payout: float, whole_range: bool = False) -> float:
    bank = runs.Bank(good_return=given.low_return)
    cash, plain = (
        runs.solve(bank, cash_payout=delta, whole_range=whole_range) for delta in (cash_payout, 0)
    )
    return 100 * (cash.threshold - plain.threshold)


def _delta(given: SimpleNamespace) -> float:
    bank = runs.Bank()
    return given.cash_share * bank.cocos / bank.early_return


def _risk_ratio(given: SimpleNamespace, banks: int, pass_through: float) -> float:
    system = runs.contagion(
        runs.Bank(), runs.CoCo(), low_return=given.low_return, pass_through=pass_through
    )
    after, before = (system.systemic_risk(banks, converted=it) for it in (True, False))
    return float(after / before)


def _split(given: SimpleNamespace) -> runs.Transfers:
    coco = runs.CoCo(promised_return=given.promised_return)
    return runs.transfers(_bank(given), coco, low_return=given.low_return)


EXERCISES = [
    Exercise(
        "lower-dominance",
        "the fundamentals below which running is dominant",
        {
            "good_return": (5, 4, 4.5, 6, 7),
            "early_return": (1.2, 1.12, 1.15, 1.25),
            "early_share": (0.25, 0.2, 0.35, 0.4),
        },
        lambda given: runs.solve(_bank(given)).lower_dominance,
        {
            "That is the success probability. Which fundamentals give it?": lambda given: (
                runs.solve(_bank(given)).lower_dominance ** 0.25
            ),
            "Those who wait are promised r_D, not R.": lambda given: (
                runs.solve(_bank(given).replace(early_share=0)).lower_dominance
            ),
        },
    ),
    Exercise(
        "cash-and-runs",
        "the rise in the run threshold that the cash causes, in percentage points",
        {"low_return": (7, 5, 5.5, 6.5, 7.5), "cash_share": (0.25, 0.2, 0.4, 0.5, 0.6)},
        lambda given: _cash_effect(given, _delta(given)),
        {
            "The cash paid is δ r₁, not δ: divide by the early return.": lambda given: _cash_effect(
                given, given.cash_share * runs.Bank().cocos
            ),
            "Use the paper's equation, without whole_range.": lambda given: _cash_effect(
                given, _delta(given), whole_range=True
            ),
        },
    ),
    Exercise(
        "systemic-ratio",
        "systemic risk after conversion, as a multiple of that under forbearance",
        {
            "low_return": (6.5, 5, 5.5, 7),
            "pass_through": (0.4, 0.25, 0.5, 0.75),
            "banks": (4, 3, 5, 6),
        },
        lambda given: _risk_ratio(given, given.banks, given.pass_through),
        {
            "The issuer is one of the banks.": lambda given: _risk_ratio(
                given, given.banks + 1, given.pass_through
            ),
            "Only part of the news reaches the other banks.": lambda given: _risk_ratio(
                given, given.banks, 1.0
            ),
        },
    ),
    Exercise(
        "neutral-rate",
        "the neutral conversion rate, in new shares per unit of principal",
        {
            "deposits": (0.92, 0.925, 0.935, 0.94),
            "cocos": (0.05, 0.02, 0.025, 0.04),
            "low_return": (5, 4, 4.5, 7),
            "promised_return": (1.2, 1.08, 1.15, 1.25),
        },
        lambda given: _split(given).neutral_rate,
        {
            "That repays the principal only. Holders were promised a return too.": lambda given: (
                _split(given).principal_preserving_rate
            ),
            "That is the conversion price. The rate is its inverse.": lambda given: (
                1 / _split(given).neutral_rate
            ),
        },
    ),
]
