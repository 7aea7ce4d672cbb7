r"""First passage of geometric Brownian motion down to a barrier.

Assets follow :math:`dA = \mu A\,dt + \sigma A\,dz` under the risk-neutral measure, and
:math:`\tau` is the first time they fall to the barrier. Equation numbers are those of Pennacchi
and Tchistyi.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr

from cocolib._inputs import Values, check_array, check_number, unwrap

__all__ = ["discount", "discount_slope", "exponents", "probability"]


def exponents(*, growth: float, volatility: float, rate: float) -> tuple[float, float]:
    r"""Return :math:`\gamma \ge 0` and :math:`\gamma_1 \le 0`, equations (20) and (A.23).

    They solve :math:`\tfrac12\sigma^2\gamma(\gamma + 1) - \mu\gamma = r`, so that
    :math:`e^{-rt}A_t^{-\gamma}` is a martingale.
    """
    variance = check_number("volatility", volatility, at_least=1e-8, at_most=100) ** 2
    drift = check_number("growth", growth) - variance / 2
    rate = check_number("rate", rate, at_least=0)
    # One root by the usual formula, the other from their product: neither suffers cancellation.
    large = drift + math.copysign(math.hypot(drift, math.sqrt(2 * rate * variance)), drift)
    roots = (large / variance, -2 * rate / large if large else 0.0)
    return max(roots), min(roots)


def discount(
    assets: ArrayLike,
    barrier: float,
    *,
    growth: float,
    volatility: float,
    rate: float,
    horizon: float | None = None,
) -> Values:
    r"""Return the value of 1 paid at first passage, :math:`E[e^{-r\tau} 1_{\tau \le T}]`.

    With no ``horizon`` this is :math:`(A/A_c)^{-\gamma}`, equation (19). With one it is :math:`G`
    of equation (54), whose first term is a huge power times a tiny probability at low
    volatility; the scaled error function combines the two exponents before they overflow.
    """
    barrier = check_number("barrier", barrier, above=0)
    distance = np.log(np.maximum(check_array("assets", assets, at_least=0) / barrier, 1))
    gamma, gamma_1 = exponents(growth=growth, volatility=volatility, rate=rate)
    perpetual = np.exp(-gamma * distance)
    if horizon is None:
        return unwrap(perpetual)
    spread = volatility * math.sqrt(check_number("horizon", horizon, above=0))
    h, a, z = distance / spread, spread * (gamma + gamma_1) / 2, spread * (gamma - gamma_1) / 2
    first = np.exp(-((h + a) ** 2) / 2 - rate * horizon) * erfcx((h + z) / math.sqrt(2)) / 2
    return unwrap(first + perpetual * ndtr(z - h))


def probability(
    assets: ArrayLike,
    barrier: float,
    *,
    growth: float,
    volatility: float,
    horizon: float | None = None,
) -> Values:
    """Return the probability of first passage by ``horizon``: :math:`F` of equation (53)."""
    return discount(assets, barrier, growth=growth, volatility=volatility, rate=0, horizon=horizon)


def discount_slope(
    *, growth: float, volatility: float, rate: float, horizon: float | None = None
) -> float:
    """Return the slope of :func:`discount` in log assets, just above the barrier.

    This is the barrier times equation (61), or times equation (60) at a zero rate.
    """
    gamma, gamma_1 = exponents(growth=growth, volatility=volatility, rate=rate)
    if horizon is None:
        return -gamma
    spread = volatility * math.sqrt(check_number("horizon", horizon, above=0))
    z = spread * (gamma - gamma_1) / 2
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return float(-gamma * ndtr(z) - gamma_1 * ndtr(-z) - 2 * density / spread)
