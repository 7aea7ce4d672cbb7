"""Estimate volatility for each pair of jump parameters, then choose a pair by likelihood."""

import dataclasses
import itertools

import numpy as np
import pandas as pd
from scipy.special import log_ndtr

from cocolib._inputs import Array
from cocolib.calibration._assumptions import Assumptions
from cocolib.calibration._model import assets_at, build_firm, solve_equity
from cocolib.errors import NoEquilibriumError

JUMP_CUTOFF = 3.3
"""Returns beyond this many standard deviations count as jumps."""

_START, _LOWEST, _HIGHEST = 0.05, 0.002, 1.0  # volatilities
_TOLERANCE = 1e-6
_SECANT_ROUNDS = 12
_FURTHER_EXPONENTS = (2.0, 3.0, 4.0, 5.0, 10.0, 15.0, 20.0, 30.0, 50.0, 100.0)


@dataclasses.dataclass(frozen=True)
class Path:
    """The assets that one set of parameters implies, per unit of debt, week by week."""

    intensity: float
    exponent: float
    volatility: float
    rounds: int
    assets: Array
    barrier: Array
    slope: Array
    returns: Array
    scores: Array  # returns in standard deviations; NaN where left out


def fit(weeks: pd.DataFrame, assumptions: Assumptions) -> tuple[Path, pd.DataFrame]:
    """Return the most likely path, and the volatility and likelihood at each point of the grid."""
    paths: list[Path] = []
    failures, tried = [], list(assumptions.exponents)
    exponents = assumptions.exponents
    while exponents:
        for intensity, exponent in itertools.product(assumptions.intensities, exponents):
            try:
                paths.append(settle(weeks, assumptions, intensity, exponent))
            except NoEquilibriumError as error:
                failures.append(f"at intensity {intensity:g} and exponent {exponent:g}, {error}")
        if not paths:
            raise NoEquilibriumError(f"No point of the grid fits. For example, {failures[0]}")
        likelihoods = _log_likelihoods(paths, weeks["years"].to_numpy())
        best = paths[int(np.argmax(likelihoods))]
        exponents = _beyond(best.exponent, tried) if assumptions.extend_grid else []
        tried += exponents
    grid = pd.DataFrame(
        {name: getattr(path, name) for name in ("intensity", "exponent", "volatility", "rounds")}
        for path in paths
    ).assign(log_likelihood=likelihoods - likelihoods.max())
    return best, grid.sort_values(["intensity", "exponent"], ignore_index=True)


def _beyond(best: float, tried: list[float]) -> list[float]:
    """Return the next exponent to try if the best one lies at an edge of those tried."""
    above = [value for value in _FURTHER_EXPONENTS if value > best == max(tried)]
    below = [value for value in _FURTHER_EXPONENTS if value < best == min(tried)]
    return below[-1:] + above[:1]


def settle(
    weeks: pd.DataFrame, assumptions: Assumptions, intensity: float, exponent: float
) -> Path:
    """Adjust volatility until it equals that of the returns it implies, jumps apart.

    Secant steps usually do it. Bisection takes over when a return that sits on the cut-off makes
    the sample volatility leap across the trial one. There can be several solutions, so every
    search starts from the same value.
    """
    volatility, low, high = _START, _LOWEST, _HIGHEST
    last: tuple[float, float] | None = None
    for rounds in itertools.count(1):
        path = implied_path(weeks, assumptions, volatility, intensity, exponent)
        ordinary = path.scores[np.abs(path.scores) <= JUMP_CUTOFF]
        ratio = ordinary.std(ddof=1) if ordinary.size > 1 else 2.0
        gap = volatility * (ratio - 1)
        low, high = (volatility, high) if gap > 0 else (low, volatility)
        if abs(gap) < _TOLERANCE or (high - low < _TOLERANCE and abs(ratio - 1) < 0.1):
            return dataclasses.replace(path, rounds=rounds)
        if high - low < _TOLERANCE:
            break
        fall = (last[1] - gap) / (volatility - last[0]) if last else 1.0
        last, proposal = (volatility, gap), volatility + gap / max(fall, 0.1)
        trusted = rounds < _SECANT_ROUNDS and low < proposal < high
        volatility = proposal if trusted else np.sqrt(low * high)
    raise NoEquilibriumError(
        f"volatility does not converge: a trial value of {volatility:.2%} implies returns with "
        f"volatility {volatility * ratio:.2%}. Are the market values stale, or mixed up?"
    )


def implied_path(
    weeks: pd.DataFrame,
    assumptions: Assumptions,
    volatility: float,
    intensity: float,
    exponent: float,
) -> Path:
    """Invert equity for assets in every week."""
    firm = build_firm(weeks, assumptions, volatility, intensity, exponent)
    barrier, equity = solve_equity(firm, weeks.index)
    debt, value = weeks["debt"].to_numpy(), weeks["equity"].to_numpy()
    assets = assets_at(equity, barrier, value)
    if assumptions.fixed_terms:
        before = assets_at(equity, barrier, np.roll(value * debt, 1) / debt)
    else:
        before = np.roll(assets * debt, 1) / debt
    returns = np.where(weeks["left_out"] == "", np.log(assets / before), np.nan)
    scores = returns / (volatility * np.sqrt(weeks["years"].to_numpy()))
    slope = equity.slope(assets)
    return Path(intensity, exponent, volatility, 0, assets, barrier, slope, returns, scores)


def _log_likelihoods(paths: list[Path], years: Array) -> Array:
    r"""Return each path's log likelihood of the market values, on the weeks that all can explain.

    Each path has its own returns, so their density is divided by :math:`A \, E'(A)` to give that
    of the one thing observed. The model has no upward jumps, so a week with one is left out.
    """
    shared = np.all([path.scores <= JUMP_CUTOFF for path in paths], axis=0)
    totals = []
    for path in paths:
        ordinary = np.abs(path.scores) <= JUMP_CUTOFF
        drift = path.returns[ordinary].sum() / years[ordinary].sum()
        surprises = (path.returns - drift * years)[shared]
        density = log_density(
            surprises, years[shared], path.volatility, path.intensity, path.exponent
        )
        totals.append(np.sum(density - np.log(path.assets * path.slope)[shared]))
    return np.array(totals)


def log_density(
    surprises: Array, years: Array, volatility: float, intensity: float, exponent: float
) -> Array:
    """Return the log density of a normal return less, with some chance, one exponential jump."""
    spread = volatility * np.sqrt(years)
    z = surprises / spread
    calm = -(z**2) / 2 - np.log(spread * np.sqrt(2 * np.pi))
    tilt = exponent * spread
    jump = np.log(exponent) + tilt * z + tilt**2 / 2 + log_ndtr(-z - tilt)
    return np.logaddexp(calm - intensity * years, jump + np.log(-np.expm1(-intensity * years)))
