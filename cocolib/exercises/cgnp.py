"""Numerical exercises on Chen, Glasserman, Nouri and Pelger. What is not given is Table 1's."""

from types import SimpleNamespace

from scipy.optimize import brentq

from cocolib import tailrisk
from cocolib.exercises._exercise import Exercise
from cocolib.tailrisk import Bank, CoCo, Debt, Jump, solve


def _consol_bank(given: SimpleNamespace, tax_rate: float = 0.35) -> Bank:
    """Leland's bank: no jumps, no payout and one class of perpetual debt."""
    consol = Debt(principal=given.debt, coupon=0.06, maturity=None)
    return Bank(
        volatility=given.volatility, payout_rate=0, tax_rate=tax_rate, jumps=(), debts=(consol,)
    )


def _smooth_bank(given: SimpleNamespace) -> Bank:
    return Bank(volatility=given.volatility, payout_rate=0, jumps=())


def _coco(given: SimpleNamespace, **terms: float) -> CoCo:
    return CoCo(principal=given.principal, trigger_assets=given.trigger_assets).replace(**terms)


def _premium(given: SimpleNamespace) -> float:
    bank = Bank(recovery=given.recovery)
    return 1e4 * tailrisk.fair_premium(bank, None, given.assets)


def _premium_without_feedback(given: SimpleNamespace) -> float:
    result = solve(Bank(recovery=given.recovery))
    cover = float(result.insurance_value(given.assets) / result.insurance_cost(given.assets))
    return 1e4 * result.bank.insurance_premium * cover


def _buyback_gain(given: SimpleNamespace) -> float:
    gains = tailrisk.issue_gains(_smooth_bank(given), _coco(given), given.assets, "buy_back_shares")
    return float(gains.shareholders)


def _overhang_drop(given: SimpleNamespace, investment: float = 1e-6) -> float:
    bank, assets = _smooth_bank(given), given.trigger_assets + 1e-9
    without, with_cocos = (
        solve(bank, coco).overhang_cost(assets, investment) for coco in (None, _coco(given))
    )
    return float(without - with_cocos)


def _break_even_ratio(given: SimpleNamespace) -> float:
    bank = Bank().with_maturity(16)

    def cost(ratio: float) -> float:
        coco = _coco(given, maturity=16, conversion_ratio=ratio)
        return float(solve(bank, coco).overhang_cost(given.trigger_assets + 1e-6))

    return brentq(cost, 0, 10)


def _jump_yield(given: SimpleNamespace) -> float:
    jump = Jump(intensity=given.intensity, exponent=given.exponent)
    log_loss = jump.intensity / jump.exponent
    return 100 * (Bank(jumps=(jump,)).mean_log_return + log_loss - Bank(jumps=()).mean_log_return)


def _neutral_maturity(given: SimpleNamespace) -> float:
    bank = Bank(recovery=given.recovery)
    return brentq(
        lambda years: tailrisk.risk_sensitivity(bank.with_maturity(years), None, given.assets),
        4,
        50,
    )


def _collapse_barrier(given: SimpleNamespace, deductible: bool = True) -> float:
    coco = CoCo(
        principal=given.principal,
        maturity=None,
        deductible=deductible,
        trigger_assets=1,
        conversion_ratio=1,
    )
    return solve(_consol_bank(given), coco).default_barrier


def _headroom(given: SimpleNamespace, buffer: bool = True) -> float:
    coco = _coco(given, conversion_ratio=0.2)

    def room(extra: float) -> float:
        bank = Bank().with_debt(extra)
        lowest = tailrisk.lowest_safe_trigger(bank, coco) if buffer else solve(bank).default_barrier
        return given.trigger_assets - lowest

    return brentq(room, 0, 40)


def _senior_recovery(given: SimpleNamespace) -> float:
    bank = Bank(recovery=given.recovery)
    return 100 * float(solve(bank).debt_value(given.assets, 1)) / bank.debts[1].principal


def _equivalent_recovery(given: SimpleNamespace) -> float:
    bank, coco = Bank(recovery=given.recovery), CoCo(principal=given.principal)
    return 100 * tailrisk.equivalent_recovery(bank, coco, 100)


EXERCISES = [
    Exercise(
        "consol-barrier",
        "the default barrier, in USD",
        {"debt": (90, 70, 80, 100, 110), "volatility": (0.15, 0.1, 0.12, 0.2, 0.25)},
        lambda given: solve(_consol_bank(given)).default_barrier,
        {
            "Shareholders bear the coupon after tax.": lambda given: (
                solve(_consol_bank(given, tax_rate=0)).default_barrier
            ),
            "That ignores the option to wait for better times.": lambda given: 0.65 * given.debt,
        },
    ),
    Exercise(
        "fair-premium",
        "the fair insurance premium, in basis points",
        {"assets": (110, 95, 100, 105, 115), "recovery": (0.55, 0.56, 0.58, 0.6)},
        _premium,
        {"A new premium moves the default barrier: solve again.": _premium_without_feedback},
    ),
    Exercise(
        "buyback-gain",
        "the shareholders' gain, in USD",
        {
            "volatility": (0.2, 0.15, 0.18, 0.25),
            "principal": (4, 2, 3, 6),
            "trigger_assets": (85, 82, 84, 88),
            "assets": (100, 95, 105, 110),
        },
        _buyback_gain,
        {"The tax shield ends at conversion.": lambda given: 0.35 * given.principal},
    ),
    Exercise(
        "overhang-drop",
        "the fall in the overhang cost, per USD invested",
        {
            "volatility": (0.12, 0.1, 0.15, 0.2),
            "principal": (4, 2, 3, 6),
            "trigger_assets": (85, 82, 84, 88),
        },
        _overhang_drop,
        {
            "That is for a whole dollar. Take the derivative at the trigger.": lambda given: (
                _overhang_drop(given, investment=1)
            ),
        },
    ),
    Exercise(
        "break-even-dilution",
        "the break-even dilution, in per cent of the shares",
        {"principal": (8, 4, 6, 7, 10), "trigger_assets": (82, 78, 80, 85, 88)},
        lambda given: 100 * (1 - 1 / (1 + _break_even_ratio(given) * given.principal)),
        {
            "That is the conversion ratio, not the part of all shares.": _break_even_ratio,
            "Divide the new shares by all shares, not by the old ones.": lambda given: (
                100 * _break_even_ratio(given) * given.principal
            ),
        },
    ),
    Exercise(
        "jump-yield",
        "the extra growth between jumps, in per cent a year",
        {"intensity": (0.1, 0.05, 0.15, 0.3), "exponent": (2, 1.5, 2.5, 5, 6)},
        _jump_yield,
        {
            "Use the mean fall in assets, not in log assets.": lambda given: (
                100 * given.intensity / given.exponent
            ),
        },
    ),
    Exercise(
        "neutral-maturity",
        "the maturity at which shareholders are indifferent to volatility, in years",
        {"assets": (90, 75, 80, 100, 110), "recovery": (0.7, 0.5, 0.8, 0.9)},
        _neutral_maturity,
    ),
    Exercise(
        "collapse-barrier",
        "the barrier when default comes first, in USD",
        {
            "debt": (90, 70, 80, 100),
            "principal": (20, 10, 15, 25),
            "volatility": (0.1, 0.08, 0.15, 0.2),
        },
        _collapse_barrier,
        {
            "That is the barrier after conversion.": lambda given: (
                solve(_consol_bank(given)).default_barrier
            ),
            "The CoCos' coupons are deductible too.": lambda given: _collapse_barrier(given, False),
        },
    ),
    Exercise(
        "debt-headroom",
        "the extra subordinated debt that brings collapse, in USD",
        {"principal": (10, 6, 8, 12, 15), "trigger_assets": (80, 76, 78, 82, 85)},
        _headroom,
        {
            "Collapse comes before the barrier reaches the trigger.": lambda given: _headroom(
                given, buffer=False
            )
        },
    ),
    Exercise(
        "senior-recovery",
        "what senior creditors recover, in per cent of par",
        {"assets": (58, 54, 55, 57, 60), "recovery": (0.85, 0.8, 0.9, 0.95)},
        _senior_recovery,
        {
            "That is the recovery on assets. Deposits are paid first.": lambda given: (
                100 * given.recovery
            )
        },
    ),
    Exercise(
        "equivalent-recovery",
        "the equivalent recovery rate, in per cent",
        {"principal": (7, 4, 6, 9, 11), "recovery": (0.3, 0.15, 0.2, 0.25, 0.35)},
        _equivalent_recovery,
        {"That is the loss given default.": lambda given: 100 - _equivalent_recovery(given)},
    ),
]
