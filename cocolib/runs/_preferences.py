"""The depositors' utility and the asset's success probability: our defaults, and their checks."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from cocolib._inputs import Array
from cocolib.errors import ParameterError

Curve: TypeAlias = Callable[[Array], Array]

_ROUNDING = 1e-12
_FUNDAMENTALS = np.linspace(0, 1, 201)
_CONSUMPTION = np.geomspace(1e-3, 1e3, 121)


def bounded_utility(consumption: Array) -> Array:
    """Return c / (1 + c), whose relative risk aversion exceeds 1 for every c above 1."""
    return consumption / (1 + consumption)


def fourth_root(fundamentals: Array) -> Array:
    """Return the fourth root of the fundamentals, which averages 0.8."""
    return np.sqrt(np.sqrt(fundamentals))


def at(curve: Curve, point: float) -> float:
    """Evaluate at one point a function that is written for arrays."""
    return float(curve(np.array([point]))[0])


def check_utility(utility: Curve, largest_payout: float) -> None:
    """Refuse a utility that does not start at zero and rise up to ``largest_payout``."""
    values = _rising_values("utility", utility, largest_payout * _FUNDAMENTALS**2)
    if abs(values[0]) > _ROUNDING * abs(values[-1]):
        raise ParameterError(f"utility must satisfy u(0) = 0, got u(0) = {values[0]:g}.")


def check_success_probability(probability: Curve) -> None:
    """Refuse a success probability that does not rise within [0, 1]."""
    values = _rising_values("success_probability", probability, _FUNDAMENTALS)
    if values[0] < 0 or values[-1] > 1:
        raise ParameterError(
            "success_probability must stay between 0 and 1, "
            f"got values from {values[0]:g} to {values[-1]:g}."
        )


def mean_success(probability: Curve) -> float:
    """Return the success probability averaged over uniform fundamentals."""
    return float(np.trapezoid(probability(_FUNDAMENTALS**2) * 2 * _FUNDAMENTALS, _FUNDAMENTALS))


def is_concave(utility: Curve, largest_payout: float) -> bool:
    """Say whether depositors are risk averse over the payouts that they can receive."""
    values = utility(largest_payout * _FUNDAMENTALS)
    curvature = np.diff(values, 2) / values[-1]
    return bool(curvature.max() <= _ROUNDING and curvature.min() < -_ROUNDING)


def risk_aversion_exceeds_one(utility: Curve) -> bool:
    """Say whether -c u''/u' > 1 somewhere, that is, whether u is somewhere concave in log c."""
    with np.errstate(all="ignore"):  # u need not be defined far beyond the bank's payouts
        values = utility(_CONSUMPTION)
        return bool((np.diff(values, 2) < -1e-9 * np.abs(values[1:-1])).any())


def _rising_values(name: str, curve: Curve, points: Array) -> Array:
    """Evaluate a user's function, and refuse it unless it is finite and increasing."""
    advice = (
        f"{name} must be a function that maps a NumPy array to an array of the same shape "
        "(np.vectorize makes one from a function of a single number)"
    )
    try:
        with np.errstate(all="ignore"):
            values = curve(points)
    except (TypeError, ValueError) as error:
        raise ParameterError(f"{advice}; calling it failed: {error}") from error
    if not isinstance(values, np.ndarray) or values.shape != points.shape:
        raise ParameterError(f"{advice}, got {values!r:.60}.")
    if not np.isfinite(values).all():
        where = np.argmin(np.isfinite(values))
        raise ParameterError(f"{name} must be finite, got {values[where]} at {points[where]:g}.")
    falls = np.diff(values) < -_ROUNDING * np.abs(values).max()
    if falls.any() or values[-1] <= values[0]:
        raise ParameterError(
            f"{name} must be increasing, but does not rise after {points[np.argmax(falls)]:g}."
        )
    return values
