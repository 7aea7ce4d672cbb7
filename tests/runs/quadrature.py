"""Equation (1) as the paper prints it, by adaptive quadrature. It shares no code with cocolib."""

from scipy.integrate import quad
from scipy.optimize import brentq


def threshold(bank, good_return=None, cash_payout=0.0, whole_range=False, tolerance=1e-12):
    u, p, noise = bank.utility, bank.success_probability, bank.noise
    r1, share, deposits, delta = bank.early_return, bank.early_share, bank.deposits, cash_payout
    r_d = (1 - share * r1) / (1 - share) * (good_return or bank.good_return)
    kink = share * deposits + (1 - deposits) / r1

    def integral(function, lower, upper):
        return quad(function, lower, upper, epsabs=tolerance, epsrel=tolerance)[0]

    def gain(signal):
        def success(n):
            return p(signal + noise * (1 - 2 / (1 - share) * (n / deposits - share)))

        def eroding(n):
            return success(n) * u((1 - delta * r1 - n * r1) / (1 - kink * r1) * r_d) - u(r1)

        total = integral(eroding, kink - delta, 1 / r1 - delta)
        total -= integral(lambda n: (1 / r1 - delta) / n * u(r1), 1 / r1 - delta, deposits)
        if whole_range:
            total += integral(lambda n: success(n) * u(r_d) - u(r1), share * deposits, kink - delta)
        return total

    return brentq(gain, noise + 0.001, 1 - noise, xtol=tolerance)
