"""The CoCo's value while it is still a bond, and its slope at the level where that ends."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from cocolib import passage
from cocolib._inputs import Array, Values
from cocolib.trigger._contracts import Bank, CoCo, perpetuity_value


@dataclass(frozen=True)
class Bond:
    """Coupons until assets fall to ``level``, then ``payoff``; or the principal at maturity."""

    bank: Bank
    coco: CoCo
    level: float
    payoff: float

    def value(self, assets: Array) -> Values:
        """Equation (49), whose middle term vanishes for a perpetual, leaving equation (29)."""
        perpetuity = perpetuity_value(self.bank, self.coco)
        discount = self._discount(assets, self.bank.risk_free_rate)
        survival = 1 - self._discount(assets, 0)
        return perpetuity + self._repayment * survival + (self.payoff - perpetuity) * discount

    def slope(self) -> float:
        """The derivative of :meth:`value` at ``level``, as in equation (59)."""
        transfer = self.payoff - perpetuity_value(self.bank, self.coco)
        dynamics, horizon = self.bank._dynamics, self.coco.maturity
        discount = passage.discount_slope(**dynamics, horizon=horizon)
        probability = passage.discount_slope(**dynamics | {"rate": 0}, horizon=horizon)
        return (transfer * discount - self._repayment * probability) / self.level

    @property
    def _repayment(self) -> float:
        """Today's value of swapping the remaining coupons for the principal at maturity."""
        if self.coco.maturity is None:
            return 0
        gain = self.coco.principal - perpetuity_value(self.bank, self.coco)
        return math.exp(-self.bank.risk_free_rate * self.coco.maturity) * gain

    def _discount(self, assets: Array, rate: float) -> Values:
        dynamics = self.bank._dynamics | {"rate": rate}
        return passage.discount(assets, self.level, **dynamics, horizon=self.coco.maturity)


@dataclass(frozen=True)
class CallableBond(Bond):
    """Case 4 of the appendix: the bond converts at ``level`` or is called at a higher one."""

    @property
    def call_assets(self) -> float:
        """:math:`A_r`, the root of equation (A.24), found in logarithms."""
        gamma, gamma_1 = passage.exponents(**self.bank._dynamics)
        perpetuity = perpetuity_value(self.bank, self.coco)
        target = math.log((perpetuity - self.payoff) / (perpetuity - self.coco.principal))
        up, down = (math.log(weight / (gamma - gamma_1)) for weight in (-gamma_1, gamma))

        def gap(y: float) -> float:
            return np.logaddexp(down + gamma_1 * y, up + gamma * y) - target

        return self.level * math.exp(brentq(gap, 0, (1 + target - up) / gamma, xtol=1e-16))

    def value(self, assets: Array) -> Values:
        """Equation (A.22), shortened by the smooth pasting that holds at the optimal call."""
        gamma, gamma_1 = passage.exponents(**self.bank._dynamics)
        call = self.call_assets
        x = np.clip(assets, self.level, call) / call
        weight = (gamma * x**-gamma_1 - gamma_1 * x**-gamma) / (gamma - gamma_1)
        perpetuity = perpetuity_value(self.bank, self.coco)
        return perpetuity - (perpetuity - self.coco.principal) * weight

    def slope(self) -> float:
        """The derivative of :meth:`value` at ``level``."""
        gamma, gamma_1 = passage.exponents(**self.bank._dynamics)
        x = self.level / self.call_assets
        weight = gamma * gamma_1 * (x**-gamma - x**-gamma_1) / (gamma - gamma_1) / self.level
        return -(perpetuity_value(self.bank, self.coco) - self.coco.principal) * weight
