"""Section 3 taken literally, one asset value at a time. It shares no code with the library.

It brackets the roots of G, inverts the appendix's matrix M, and integrates every payoff against
the overshoot numerically, the iterated expectation (9) included. M needs distinct jump exponents.
"""

import itertools
from functools import cache

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq


class Reference:
    """With ``reuse``, each integral is done once for the whole curve, not once for each point."""

    def __init__(self, bank, coco, reuse=False):
        self.bank, self.coco, self.r = bank, coco, bank.risk_free_rate
        self.etas = [jump.exponent for jump in bank.jumps]
        self.ceilings = list(itertools.accumulate((d.principal for d in bank.debts), initial=0))
        self.system = cache(self.system)
        self.default_means = cache(self.default_means)
        if reuse:
            self.conversion_means = cache(self.conversion_means)
        total = self.ceilings[-1]
        self.barrier = brentq(lambda b: self.converted(b, b, slope=True), total / 20, 2 * total)
        self.dilution = coco.principal / self.converted(coco.trigger_assets, self.barrier)
        if coco.conversion_ratio is not None:
            shares = coco.conversion_ratio * coco.principal
            self.dilution = shares / (1 + shares)

    def levy_exponent(self, x):
        bank = self.bank
        jumps = [(jump.intensity, jump.exponent) for jump in bank.jumps]
        mu = self.r - bank.payout_rate - bank.volatility**2 / 2
        mu -= sum(lam * (eta / (eta + 1) - 1) for lam, eta in jumps)
        return (
            mu * x + (bank.volatility * x) ** 2 / 2 + sum(a * (e / (e + x) - 1) for a, e in jumps)
        )

    def system(self, rate):
        gammas = np.array(
            [
                brentq(lambda g: self.levy_exponent(-g) - rate, lo + 1e-11, hi - 1e-11, xtol=1e-15)
                for lo, hi in itertools.pairwise([0, *sorted(self.etas), 1e5])
            ]
        )
        matrix = [[1] + [eta / (eta - gamma) for eta in self.etas] for gamma in gammas]
        return gammas, np.linalg.inv(matrix)

    def discounts(self, assets, level, rate, slope=False):
        gammas, inverse = self.system(rate)
        return inverse @ ((assets / level) ** -gammas * (-gammas / assets if slope else 1))

    def overshoot_mean(self, payoff, level, eta, kinks):
        """Integrate over the fraction of the level at which a jump lands."""
        points = [kink / level for kink in kinks if 0 < kink < level] or None
        weighted = lambda u: payoff(level * u) * eta * u ** (eta - 1)  # noqa: E731
        return quad(weighted, 0, 1, points=points, epsabs=1e-10, epsrel=1e-10)[0]

    def default_payoff(self, claim, assets, recovery):
        """What one class of debt receives in default or, for None, what the firm gains."""
        debts = self.bank.debts
        if claim is None:
            deposits = sum(debt.principal for debt in debts if debt.insured)
            return max(deposits - recovery * assets, 0) - (1 - recovery) * assets
        if debts[claim].insured:
            return debts[claim].principal
        return min(max(recovery * assets - self.ceilings[claim], 0), debts[claim].principal)

    def default_means(self, claim, barrier):
        means = [self.default_payoff(claim, barrier, self.bank.recovery)]
        for jump in self.bank.jumps:
            alpha = self.bank.recovery if jump.recovery is None else jump.recovery
            kinks = [ceiling / alpha for ceiling in self.ceilings]
            payoff = lambda v, alpha=alpha: self.default_payoff(claim, v, alpha)  # noqa: E731
            means.append(self.overshoot_mean(payoff, barrier, jump.exponent, kinks))
        return np.array(means)

    def claim(self, assets, level, rate, flow, means, slope=False):
        discounts = self.discounts(assets, level, rate, slope)
        return flow / rate * ((not slope) - discounts.sum()) + discounts @ means

    def bond(self, bond, assets, level, means, slope=False):
        m = 1 / bond.maturity if bond.maturity else 0
        return self.claim(
            assets, level, self.r + m, bond.principal * (bond.coupon + m), means, slope
        )

    def subsidy(self, bond):
        bank = self.bank
        tax = bank.tax_rate * bond.coupon * getattr(bond, "deductible", True)
        charged = getattr(bond, "insured", False) or bank.insurance_base == "all_debt"
        return (tax - bank.insurance_premium * charged) * bond.principal

    def converted(self, assets, barrier, slope=False):
        """Equity after conversion, or its slope."""
        if assets < barrier:
            return 0.0
        flow = sum(map(self.subsidy, self.bank.debts))
        value = 1 if slope else assets
        value += self.claim(assets, barrier, self.r, flow, self.default_means(None, barrier), slope)
        for i, debt in enumerate(self.bank.debts):
            value -= self.bond(debt, assets, barrier, self.default_means(i, barrier), slope)
        return value

    def conversion_means(self):
        shares = lambda v: self.dilution * self.converted(v, self.barrier)  # noqa: E731
        level = self.coco.trigger_assets
        jumps = [self.overshoot_mean(shares, level, eta, [self.barrier]) for eta in self.etas]
        return np.array([shares(level), *jumps])

    def equity(self, assets):
        """The original shareholders' equity."""
        coco, level = self.coco, self.coco.trigger_assets
        after = self.converted(assets, self.barrier)
        if assets <= level:
            return (1 - self.dilution) * after
        means, loss = self.conversion_means(), coco.conversion_loss
        extra = self.claim(assets, level, self.r, self.subsidy(coco), -loss * means)
        return after + extra - self.bond(coco, assets, level, (1 - loss) * means)
