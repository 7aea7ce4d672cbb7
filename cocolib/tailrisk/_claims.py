"""The value of every claim for given boundaries: the paper's Section 3.

Every number here may be an array, and all of them broadcast. Nothing is validated.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cocolib.tailrisk._passage import Curve, Number, Passage, Shock, Transform, log_drift

ASSETS = Curve(linear=1.0)


class Tranche(NamedTuple):
    """A class of rolled-over debt. An infinite maturity makes it perpetual."""

    principal: Number
    coupon: Number
    maturity: Number
    insured: bool = False
    deductible: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Firm:
    """A bank with straight debt only, most senior first. It keeps the roots it has found."""

    risk_free_rate: Number
    volatility: Number
    payout_rate: Number
    tax_rate: Number
    recovery: Number
    jumps: tuple[Shock, ...]
    debts: tuple[Tranche, ...]
    insurance_premium: Number = 0.0
    premium_on_all_debt: bool = False

    def transform(self, maturity: Number) -> Transform:
        """Return the passage transform at the risk-free rate plus the rate of maturing."""
        drift = log_drift(self.risk_free_rate - self.payout_rate, self.volatility, self.jumps)
        return Transform(self.risk_free_rate + 1 / maturity, drift, self.volatility, self.jumps)

    @cached_property
    def discounting(self) -> Transform:
        """The transform for flows to the firm as a whole, which never mature."""
        return self.transform(np.inf)

    @cached_property
    def debt_discounting(self) -> list[Transform]:
        """The transform for each class of debt."""
        return [self.transform(debt.maturity) for debt in self.debts]

    def tax_saving(self, debt: Tranche) -> Number:
        """Return the tax that a class of debt saves each year."""
        return self.tax_rate * debt.coupon * debt.principal * debt.deductible

    def premium(self, debt: Tranche) -> Number:
        """Return the insurance premium that a class of debt costs each year."""
        return self.insurance_premium * debt.principal * (debt.insured or self.premium_on_all_debt)


class Claims(NamedTuple):
    """The parts of firm value, equation (7), and the debts that share it with equity."""

    tax_shield: Curve
    insurance: Curve
    premiums: Curve
    bankruptcy_cost: Curve
    debts: tuple[Curve, ...]
    conversion_cost: Curve = Curve()
    coco: Curve = Curve()

    @property
    def firm(self) -> Curve:
        """Firm value, equation (8)."""
        costs = self.premiums + self.bankruptcy_cost + self.conversion_cost
        return ASSETS + self.tax_shield + self.insurance - costs

    @property
    def equity(self) -> Curve:
        """What is left for shareholders, equation (10). Built on each use: keep it in a loop."""
        return self.firm - sum(self.debts, self.coco)


def straight_claims(firm: Firm, barrier: Number) -> Claims:
    """Value a bank without CoCos that defaults at ``barrier``."""
    default = Passage(firm.discounting, barrier)
    ceilings = itertools.accumulate((debt.principal for debt in firm.debts), initial=0.0)
    covered = [_recovered(firm, barrier, ceiling) for ceiling in ceilings]
    debts, insurance = [], Curve()
    for debt, transform, (ahead, through) in zip(
        firm.debts, firm.debt_discounting, itertools.pairwise(covered), strict=True
    ):
        paid = [upper - lower for lower, upper in zip(ahead, through, strict=True)]
        if debt.insured:
            insurance += default.payment([debt.principal - part for part in paid])
            paid = [debt.principal] * len(paid)
        debts.append(_debt_value(debt, Passage(transform, barrier), paid))
    lost = [whole - part for whole, part in zip(default.mean_assets(), covered[-1], strict=True)]
    return Claims(
        tax_shield=default.annuity(sum(map(firm.tax_saving, firm.debts))),
        insurance=insurance,
        premiums=default.annuity(sum(map(firm.premium, firm.debts))),
        bankruptcy_cost=default.payment(lost),
        debts=tuple(debts),
    )


def convertible_claims(
    firm: Firm,
    barrier: Number,
    coco: Tranche,
    trigger: Number,
    dilution: Number,
    conversion_loss: Number = 0.0,
) -> Claims:
    """Value a bank whose CoCos convert at ``trigger``, above its default ``barrier``.

    The CoCo holders then own the fraction ``dilution`` of the shares, and lose the fraction
    ``conversion_loss`` of their worth in selling them. The curves hold at and above the trigger.
    """
    after = straight_claims(firm, barrier)
    conversion = Passage(firm.discounting, trigger)
    shares = [dilution * equity for equity in conversion.mean_value(after.equity, barrier)]
    received = [(1 - conversion_loss) * worth for worth in shares]
    return after._replace(
        tax_shield=after.tax_shield + conversion.annuity(firm.tax_saving(coco)),
        premiums=after.premiums + conversion.annuity(firm.premium(coco)),
        conversion_cost=conversion.payment(shares) * conversion_loss,
        coco=_debt_value(coco, Passage(firm.transform(coco.maturity), trigger), received),
    )


def _debt_value(debt: Tranche, end: Passage, payoffs: list[Number]) -> Curve:
    """Equation (6): coupons and maturing principal until the passage, then the payoff."""
    return end.annuity(debt.principal * (debt.coupon + 1 / debt.maturity)) + end.payment(payoffs)


def _recovered(firm: Firm, barrier: Number, ceiling: Number) -> list[Number]:
    """Return the mean of min(recovered assets, ceiling) for each way of crossing the barrier."""
    means = [np.minimum(firm.recovery * barrier, ceiling)]
    for _, eta, recovery in firm.jumps:
        most = recovery * barrier
        capped = np.minimum(most, ceiling)
        chance_below_cap = (capped / (most + (most == 0))) ** eta
        means.append(capped * (1 - chance_below_cap / (eta + 1)))
    return means
