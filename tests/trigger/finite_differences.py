"""Value cash flows on a grid, with no first-passage formula."""

import numpy as np
from scipy.sparse import diags_array, eye_array
from scipy.sparse.linalg import splu


def _operator(bank, assets):
    """Return r less the generator, with empty first and last rows for the boundary values."""
    dx = np.log(assets[1] / assets[0])
    diffusion = bank.volatility**2 / 2 / dx**2
    drift = (bank.growth - bank.volatility**2 / 2) / (2 * dx)
    bands = [drift - diffusion, 2 * diffusion + bank.risk_free_rate, -drift - diffusion]
    inside = np.r_[0, np.ones(assets.size - 2), 0]
    matrix = diags_array(bands, offsets=[-1, 0, 1], shape=(assets.size, assets.size))
    return diags_array(inside) @ matrix, diags_array(1 - inside)


def perpetual(bank, assets, flow, low, high):
    """The value of ``flow`` a year, ending in ``low`` or ``high`` at the ends of ``assets``."""
    operator, ends = _operator(bank, assets)
    right = np.broadcast_to(flow, assets.shape).copy()
    right[[0, -1]] = low, high
    return splu((operator + ends).tocsc()).solve(right)


def dated(bank, assets, flow, low, principal, years, steps=4000):
    """The same with a maturity, by implicit steps. The top of the grid must be out of reach."""
    operator, _ = _operator(bank, assets)
    dt = years / steps
    step = splu((eye_array(assets.size) + dt * operator).tocsc())
    value = np.full(assets.size, float(principal))
    for _ in range(steps):
        value += flow * dt
        value[[0, -1]] = low, value[-2]
        value = step.solve(value)
    return value
