"""Closure of the bank: what it costs, and what it leaves for the senior and junior claims."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from cocolib import passage
from cocolib._inputs import Array, Values
from cocolib.trigger._contracts import Bank


@dataclass(frozen=True)
class Closure:
    """The regulator's rule for a bank that also owes ``written_down`` on a written-down CoCo."""

    bank: Bank
    written_down: float = 0.0

    @property
    def barrier(self) -> float:
        """The asset value at which the bank is closed."""
        debt = self.bank.riskless_senior_value + self.written_down
        return debt / (1 - self.bank.bankruptcy_cost) if self.bank.early_closure else debt

    def costs(self, assets: Values) -> Values:
        """The present value of bankruptcy costs, equation (A.1)."""
        discount = passage.discount(assets, self.barrier, **self.bank._dynamics)
        return self.bank.bankruptcy_cost * np.minimum(assets, self.barrier) * discount

    def senior_value(self, assets: Array) -> Values:
        """The value of senior debt: equation (A.2), or riskless under early closure."""
        riskless = self.bank.riskless_senior_value
        if self.bank.early_closure:
            return np.minimum((1 - self.bank.bankruptcy_cost) * assets, riskless)
        return np.minimum(assets, riskless) - self.costs(assets)

    def junior_value(self, assets: Values) -> Values:
        """The value of shares and CoCo together, as in equations (6) and (A.4)."""
        costs = self.costs(assets) if self.bank.early_closure else 0
        return np.maximum(assets - self.bank.riskless_senior_value - costs, 0)

    def assets_at(self, junior_value: float) -> float:
        """Invert :meth:`junior_value`: equations (8), (31) and (A.7)."""
        costless = self.bank.riskless_senior_value + junior_value
        if not self.bank.early_closure:
            return costless
        high = costless + self.barrier
        return brentq(lambda assets: self.junior_value(assets) - junior_value, self.barrier, high)
