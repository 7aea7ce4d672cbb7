"""The closed forms against simulation, quadrature and Leland (1994)."""

import numpy as np
import pytest

from cocolib import tailrisk
from cocolib.tailrisk import BailIn, Bank, CoCo, Debt, Jump, solve
from tests.tailrisk.monte_carlo import Simulation
from tests.tailrisk.quadrature import Reference

PATHS = 200_000
THREE_JUMPS = [
    Jump(intensity=0.3, exponent=9),
    Jump(intensity=0.1, exponent=5, recovery=0.95),
    Jump(intensity=0.05, exponent=2, recovery=0.3),
]
CASES = {
    "base": (Bank(), CoCo()),
    "no jumps": (Bank(jumps=[], volatility=0.15), CoCo(trigger_assets=80, deductible=False)),
    "every option": (
        Bank(jumps=THREE_JUMPS, recovery=0.8, insurance_base="all_debt", payout_rate=0.04),
        CoCo(
            principal=8, maturity=None, trigger_assets=82, conversion_ratio=0.3, conversion_loss=0.4
        ),
    ),
}
EQUAL_EXPONENTS = Bank(
    jumps=[
        Jump(intensity=0.2, exponent=4, recovery=1),
        Jump(intensity=0.1, exponent=4, recovery=0.1),
        Jump(intensity=0, exponent=2),
    ]
)
SIMULATED = CASES | {"equal exponents, bail-in": (EQUAL_EXPONENTS, BailIn())}


def assert_mean(draws, value):
    error = draws.std() / np.sqrt(len(draws))
    assert abs(draws.mean() - value) <= 3.5 * error + 1e-9
    assert error <= 0.02 * value + 1e-3, "too noisy to be a check"


@pytest.mark.parametrize("case", SIMULATED)
def test_claims_match_their_simulated_cash_flows(case):
    bank, coco = SIMULATED[case]
    result, start = solve(bank, coco), np.full(PATHS, 90.0)
    paths = Simulation(bank, result.default_barrier, seed=1)
    terms = coco, result.conversion_assets, result.dilution
    for index in range(len(bank.debts)):
        assert_mean(paths.debt(start, index), result.debt_value(90, index))
    assert_mean(paths.coco(start, *terms), result.coco_value(90))
    assert_mean(paths.equity_before_conversion(start, *terms), result.equity(90))
    assert_mean(paths.equity(start), solve(bank).equity(90))
    for name, draws in paths.parts(start).items():
        assert_mean(draws, getattr(solve(bank), name)(90))


def test_collapsed_coco_is_simulated_junior_debt():
    bank, coco = Bank(recovery=0.9), CoCo(principal=30, trigger_assets=64, conversion_ratio=1)
    result, start = solve(bank, coco), np.full(PATHS, 110.0)
    junior = Debt(principal=30, coupon=coco.coupon, maturity=coco.maturity)
    paths = Simulation(bank.replace(debts=[*bank.debts, junior]), result.default_barrier, seed=2)
    assert result.regime == "collapse"
    assert_mean(paths.debt(start, 3), result.coco_value(110))
    assert_mean(paths.equity(start), result.equity(110))


def test_passage_values_match_simulated_crossings():
    stop = Simulation(EQUAL_EXPONENTS, 70, seed=3).run(np.full(PATHS, 74.0), 70, 0.06 + 1 / 4)
    *values, impossible = tailrisk.passage_values(EQUAL_EXPONENTS, 74, 70, maturity=4)
    for recovery, value in zip([0.5, 1, 0.1], values, strict=True):
        assert_mean(stop.hit & (stop.recovery == recovery), value)
    assert impossible == 0


@pytest.mark.parametrize("case", CASES)
def test_equity_matches_quadrature(case):
    result, reference = solve(*CASES[case]), Reference(*CASES[case], reuse=True)
    assets = np.linspace(50, 200, 61)
    assert result.default_barrier == pytest.approx(reference.barrier, abs=1e-8)
    assert result.equity(assets) == pytest.approx([reference.equity(a) for a in assets], abs=1e-8)
    gammas, _ = reference.system(0.06 + 1 / 4)
    assert tailrisk.passage_exponents(result.bank, 4) == pytest.approx(gammas, rel=1e-10)


def test_leland_1994_is_a_special_case():
    r, sigma, tax, recovery, coupon = 0.06, 0.2, 0.35, 0.5, 5
    consol = Debt(principal=100, coupon=coupon / 100, maturity=None)
    result = solve(Bank(volatility=sigma, payout_rate=0, jumps=[], debts=[consol]))
    barrier = (1 - tax) * coupon / (r + sigma**2 / 2)
    default = (100 / barrier) ** (-2 * r / sigma**2)
    after_tax = (1 - tax) * coupon / r
    assert result.default_barrier == pytest.approx(barrier)
    assert result.debt_value(100) == pytest.approx(
        coupon / r * (1 - default) + recovery * barrier * default
    )
    assert result.equity(100) == pytest.approx(100 - after_tax + (after_tax - barrier) * default)


@pytest.mark.parametrize("case", CASES)
def test_equity_earns_the_risk_free_rate_on_its_cash_flow(case):
    """The valuation equation, with derivatives and jump integrals taken numerically."""
    bank, coco = CASES[case]
    result, assets, step = solve(bank, coco), 95.0, 0.01
    down, here, up = result.equity([assets - step, assets, assets + step])
    quantiles = (np.arange(100_000) + 0.5) / 100_000
    growth, from_jumps = bank.risk_free_rate - bank.payout_rate, 0.0
    for jump in bank.jumps:
        landings = assets * quantiles ** (1 / jump.exponent)
        growth += jump.intensity / (jump.exponent + 1)
        from_jumps += jump.intensity * (result.equity(landings).mean() - here)
    drift = growth * assets * (up - down) / (2 * step)
    diffusion = (bank.volatility * assets) ** 2 / 2 * (up - 2 * here + down) / step**2
    earned = result.cash_flow(assets) + drift + diffusion + from_jumps
    assert earned == pytest.approx(bank.risk_free_rate * here, abs=1e-5)
