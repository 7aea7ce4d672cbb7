import itertools
import math
from functools import partial

import numpy as np
import pytest

from cocolib import NoEquilibriumError, ParameterError, lattice
from tests.benchmarks.timing import peak_memory

BANK, COCO = lattice.Bank(), lattice.CoCo()


def every_equilibrium(bank, coco, steps, choose=set):
    """Walk the whole tree in plain Python, keeping each node's set of equilibrium CoCo values."""
    dt = bank.maturity / steps
    u, discount = math.exp(bank.volatility * dt**0.5), math.exp(-bank.risk_free_rate * dt)
    p = (math.exp((bank.risk_free_rate - bank.payout_rate) * dt) - 1 / u) / (u - 1 / u)
    n, m, trigger = bank.shares, coco.shares_issued, coco.trigger_price
    interest = bank.senior_principal * math.expm1(bank.senior_coupon * dt)
    coupon = coco.principal * math.expm1(coco.coupon * dt)
    barrier_rate = bank.risk_free_rate if bank.barrier_rate is None else bank.barrier_rate
    later = []
    for i in range(steps, -1, -1):
        nodes = []
        for j in range(i + 1):
            assets = bank.assets * u ** (2 * j - i)
            if assets <= bank.senior_principal * math.exp(-barrier_rate * dt * (steps - i)):
                nodes.append((assets, {0.0}))
                continue
            if i == steps:
                senior, bonds = bank.senior_principal, {coco.principal}
            else:
                (senior_down, down), (senior_up, up) = later[j : j + 2]
                senior = min(assets, discount * (p * senior_up + (1 - p) * senior_down + interest))
                bonds = {
                    discount * (p * a + (1 - p) * b + coupon)
                    for a, b in itertools.product(up, down)
                }
            junior = assets - senior
            values = {bond for bond in bonds if (junior - bond) / n > trigger}
            if junior / (n + m) <= trigger:
                values.add(junior * m / (n + m))
            nodes.append((senior, choose(values) if values else values))
        later = nodes
    return later[0]


def extremes(values):
    return {min(values), max(values)}


@pytest.mark.parametrize("assets", [96, 99, 104, 110])
def test_the_bounds_enclose_every_equilibrium_of_a_small_tree(assets):
    bank, coco = BANK.replace(assets=assets, volatility=0.03), COCO.replace(new_shares=6)
    _, values = every_equilibrium(bank, coco, 5)
    assert len(values) > 1
    assert lattice.solve(bank, coco, 5).coco_range == pytest.approx((min(values), max(values)))


@pytest.mark.parametrize(
    ("bank", "coco"),
    [
        (BANK, COCO),
        (BANK.replace(shares=2, assets=108, volatility=0.3), COCO.replace(new_shares=4)),
        (BANK.replace(payout_rate=0.03, senior_coupon=0.02, assets=120), COCO.replace(coupon=0.02)),
        (BANK.replace(risk_free_rate=-0.01, assets=120), COCO),
        (BANK.replace(barrier_rate=-0.1, assets=175, volatility=0.01), COCO),
    ],
)
def test_skipping_remote_nodes_changes_nothing(bank, coco):
    senior, values = every_equilibrium(bank, coco, 300, extremes)
    result = lattice.solve(bank, coco, 300)
    assert result.senior_value == pytest.approx(senior, abs=1e-9)
    assert result.coco_range == pytest.approx((min(values), max(values)), abs=1e-9)


def test_the_printed_table_1_is_that_of_a_trigger_of_1():
    """The paper's text says 2. This is the cause that the errata give."""
    result = lattice.solve(BANK, COCO.replace(trigger_price=1))
    printed = [3.83, 4.45, 5.12, 5.74]
    assert [*result.stock_range, *result.coco_range] == pytest.approx(printed, abs=0.005)


@pytest.mark.parametrize("coco", [COCO, COCO.replace(trigger_price=1)])
def test_the_range_halves_and_closes_on_the_continuous_price(coco):
    coarse, fine = (np.array(lattice.solve(BANK, coco, n).stock_range) for n in (10_000, 40_000))
    assert np.ptp(fine) / np.ptp(coarse) == pytest.approx(0.5, abs=0.03)
    limit = lattice.continuous_limit(BANK, coco).stock_price(100)
    assert 2 * fine - coarse == pytest.approx([limit, limit], abs=0.02)


@pytest.mark.parametrize(
    ("new_shares", "widths"), [(3, [0.354, 0.191, 0.099]), (12, [8.91, 7.39, 4.76])]
)
def test_dilution_widens_the_range_out_of_proportion_and_slows_its_closing(new_shares, widths):
    coco = COCO.replace(new_shares=new_shares)
    bank = BANK.replace(assets=lattice.continuous_limit(BANK, coco).conversion_assets + 8)
    found = [lattice.solve(bank, coco, n).stock_range.width for n in (625, 2500, 10_000)]
    assert found == pytest.approx(widths, rel=0.005)


def test_a_coupon_that_favours_shareholders_can_leave_many_prices_and_then_one():
    coco = COCO.replace(coupon=0.15)
    limit = lattice.continuous_limit(BANK, coco)
    assert limit.coco_value(100) > coco.shares_issued * coco.trigger_price
    assert limit.stock_price(100) == pytest.approx(2.88, abs=0.005)
    assert lattice.solve(BANK, coco).stock_range == pytest.approx((2.95, 3.00), abs=0.005)


def test_a_low_ratio_leaves_nodes_with_no_equilibrium():
    result = lattice.solve(BANK, COCO.replace(new_shares=2.5))
    assert (result.exists, result.failure_time) == (False, 5)
    assert all(107 < assets <= 108 for assets in result.failure_assets)
    for name in ("stock_range", "coco_range"):
        with pytest.raises(NoEquilibriumError, match="at year 5 and assets of 107"):
            getattr(result, name)


def test_existence_and_bounds_agree_with_enumeration_when_there_are_coupons():
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(300):
        bank = BANK.replace(assets=rng.uniform(100, 112), volatility=0.03)
        coco = COCO.replace(coupon=rng.uniform(0, 0.3), new_shares=rng.uniform(3, 5))
        result, (_, values) = lattice.solve(bank, coco, 4), every_equilibrium(bank, coco, 4)
        verdicts.add((result.exists, result.sharp))
        if result.exists:
            assert result.coco_range.low == pytest.approx(min(values))
            assert result.coco_range.high >= max(values) - 1e-9
            assert not result.sharp or result.coco_range.high == pytest.approx(max(values))
        else:
            assert all(v == pytest.approx(min(values)) for v in values)  # none, or converts today
    assert verdicts == {(True, True), (True, False), (False, False)}


def test_a_bank_in_default_and_a_bank_with_no_coco():
    assert lattice.solve(BANK.replace(assets=80), COCO, 50).stock_range == (0, 0)
    plain = lattice.solve(BANK, COCO.replace(principal=0), 50)
    assert plain.stock_range == pytest.approx([100 - plain.senior_value] * 2)


def test_memory_is_linear_in_the_steps():
    small, large = (partial(lattice.solve, BANK, COCO, steps) for steps in (2000, 8000))
    assert peak_memory(large) < 5 * peak_memory(small)


@pytest.mark.parametrize(
    ("bank", "steps", "message"),
    [
        (BANK, 10**12, "at most 200000, got 1000000000000"),
        (BANK, 0, "at least 1"),
        (BANK, 2.5, "whole number"),
        (BANK.replace(volatility=0.001), 100, r"outside \[0, 1\].*at least 2,000 steps"),
    ],
)
def test_bad_steps_are_refused(bank, steps, message):
    with pytest.raises(ParameterError, match=message):
        lattice.solve(bank, COCO, steps)


@pytest.mark.parametrize("new_shares", [3, 6])
def test_near_the_trigger_the_width_goes_with_the_square_of_the_kink(new_shares):
    coco = COCO.replace(new_shares=new_shares)
    limit = lattice.continuous_limit(BANK, coco)
    level = limit.conversion_assets
    kink = (1 + new_shares) * (limit.stock_price(level + 0.01) - 2) / 0.01
    step = BANK.volatility * level * math.sqrt(BANK.maturity / 2500)
    width = lattice.solve(BANK.replace(assets=level + 1), coco, 2500).stock_range.width
    assert width == pytest.approx((kink - 1) ** 2 / (1 + new_shares) * step / 2, rel=0.05)
