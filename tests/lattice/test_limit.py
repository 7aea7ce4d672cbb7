import numpy as np
import pytest

from cocolib import NoEquilibriumError, ParameterError, lattice

BANK, COCO = lattice.Bank(), lattice.CoCo()


def simulate(bank, coco, paths=40_000, steps=200):
    """Value the CoCo's cash flows, weighting each path by its chance of not yet converting."""
    rng, dt, r = np.random.default_rng(7), bank.maturity / steps, bank.risk_free_rate
    payoff = coco.shares_issued * coco.trigger_price

    def height(log_assets, t):
        senior = bank.senior_principal * np.exp(-r * (bank.maturity - t))
        return np.maximum(log_assets - np.log(senior + coco.trigger_price + payoff), 0)

    x, alive, value = np.full(paths, np.log(bank.assets)), np.ones(paths), np.zeros(paths)
    for t in dt * np.arange(steps):
        drift = r - bank.payout_rate - bank.volatility**2 / 2
        new = x + rng.normal(drift * dt, bank.volatility * dt**0.5, paths)
        hit = np.exp(-2 * height(x, t) * height(new, t + dt) / (bank.volatility**2 * dt))
        coupon = coco.coupon * coco.principal * dt * (1 - hit / 2)
        value += alive * np.exp(-r * (t + dt / 2)) * (hit * payoff + coupon)
        x, alive = new, alive * (1 - hit)
    value += alive * np.exp(-r * bank.maturity) * coco.principal
    return value.mean(), value.std() / paths**0.5


@pytest.mark.parametrize(
    ("bank", "coco"),
    [
        (BANK, COCO),
        (BANK.replace(assets=115, payout_rate=0.02), COCO.replace(new_shares=5, coupon=0.04)),
    ],
)
def test_finite_differences_match_simulation(bank, coco):
    mean, error = simulate(bank, coco)
    value = lattice.continuous_limit(bank, coco).coco_value(bank.assets)
    assert value == pytest.approx(mean, abs=3.5 * error)


def test_the_floater_is_at_par_until_it_converts():
    limit = lattice.continuous_limit(BANK, COCO.replace(coupon=0.02))
    assert limit.coco_value([limit.conversion_assets, 100, 130, 1e4]) == pytest.approx(6)
    assert limit.stock_price([0, limit.conversion_assets]) == pytest.approx([0, 2])


@pytest.mark.parametrize("terms", [{"new_shares": 2.5}, {"coupon": 0.5}])
def test_no_equilibrium(terms):
    with pytest.raises(NoEquilibriumError):
        lattice.continuous_limit(BANK, COCO.replace(**terms))


def test_risky_senior_debt_is_refused():
    with pytest.raises(ParameterError, match="senior_coupon=0"):
        lattice.continuous_limit(BANK.replace(senior_coupon=0.01), COCO)
