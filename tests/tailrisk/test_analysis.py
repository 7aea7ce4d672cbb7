"""The quantities behind the figures, each against its definition."""

import numpy as np
import pytest

from cocolib import tailrisk
from cocolib.tailrisk import BailIn, Bank, CoCo, Debt, Jump, solve

BANK, ASSETS = Bank(), np.array([72.0, 76.0, 100.0])


def test_the_fair_ratio_delivers_par_at_the_trigger():
    result = solve(BANK, CoCo())
    assert result.coco_value(75) == pytest.approx(5)
    assert result.total_equity(75) * result.dilution == pytest.approx(5)
    assert tailrisk.with_fair_ratio(BANK, CoCo()).conversion_ratio == result.conversion_ratio


@pytest.mark.parametrize("trigger", [60, 70])
def test_a_ratio_that_cannot_be_fair_is_capped(trigger):
    coco = tailrisk.with_fair_ratio(BANK, CoCo(trigger_assets=trigger), max_dilution=0.9)
    assert coco.conversion_ratio * coco.principal == pytest.approx(9)


def test_overhang_cost_in_each_region():
    result, straight = solve(BANK, CoCo()), solve(BANK)
    assert result.overhang_cost(80, 2) == pytest.approx(1 - np.diff(result.equity([80, 82]))[0] / 2)
    assert result.overhang_cost([74.5, 75]) == pytest.approx(straight.overhang_cost([74.5, 75]))
    assert result.overhang_cost(66) == 1


def test_without_jumps_only_the_tax_shield_changes_overhang():
    bank = Bank(jumps=[])
    (gamma,) = tailrisk.passage_exponents(bank)
    with_cocos, without = (
        solve(bank, coco).overhang_cost(80 + 1e-9, 1e-6) for coco in (CoCo(trigger_assets=80), None)
    )
    assert with_cocos - without == pytest.approx(-0.35 * 5 * gamma / 80, rel=1e-5)


@pytest.mark.parametrize("coco", [CoCo(conversion_loss=0.2), BailIn()])
def test_total_gain_is_the_change_in_firm_value(coco):
    for use, bank in [("retire_debt", BANK.with_debt(-5)), ("buy_back_shares", BANK)]:
        change = solve(bank, coco).firm_value(ASSETS) - solve(BANK).firm_value(ASSETS)
        assert tailrisk.issue_gains(BANK, coco, ASSETS, use).total == pytest.approx(change)


def test_a_buyback_gains_exactly_the_tax_shield():
    gains = tailrisk.issue_gains(BANK, CoCo(), 100, "buy_back_shares")
    discount = tailrisk.passage_values(BANK, 100, 75).sum()
    assert gains.shareholders == pytest.approx(0.35 * 5 * (1 - discount))
    assert gains.creditors == 0


def test_added_assets_are_the_price_of_the_cocos():
    new, price = solve(BANK, CoCo()), 5.0
    for _ in range(40):
        price = new.coco_value(90 + price)
    expected = new.equity(90 + price) - solve(BANK).equity(90)
    assert tailrisk.issue_gains(BANK, CoCo(), 90, "add_assets")[0] == pytest.approx(expected)
    many = tailrisk.issue_gains(BANK, CoCo(), [50, 90], "add_assets").shareholders
    assert many == pytest.approx([0, expected])


def test_volatility_sensitivity_matches_lelands_formula():
    def equity(sigma):  # differentiated by a complex step
        barrier = 3.25 / (0.06 + sigma**2 / 2)
        return 100 - 3.25 / 0.06 + (3.25 / 0.06 - barrier) * (100 / barrier) ** (-0.12 / sigma**2)

    consol = Debt(principal=100, coupon=0.05, maturity=None)
    bank = Bank(volatility=0.2, payout_rate=0, jumps=[], debts=[consol])
    expected = equity(0.2 + 1e-20j).imag / 1e-20
    assert tailrisk.risk_sensitivity(bank, None, 100) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("risk", "intensity", "riskier"),
    [
        ("jump_size", 0.05, Jump(intensity=0.05, exponent=1 / (1 / 3 + 1e-6))),
        ("jump_intensity", 0.05, Jump(intensity=0.05 + 1e-6, exponent=3)),
        ("jump_intensity", 0, Jump(intensity=1e-6, exponent=3)),
    ],
)
def test_jump_sensitivities_hold_the_ratio_fixed(risk, intensity, riskier):
    bank = Bank(jumps=[BANK.jumps[0], Jump(intensity=intensity, exponent=3)])
    fixed = tailrisk.with_fair_ratio(bank, CoCo())
    after = solve(bank.replace(jumps=[bank.jumps[0], riskier]), fixed)
    expected = (after.equity(ASSETS) - solve(bank, fixed).equity(ASSETS)) / 1e-6
    computed = tailrisk.risk_sensitivity(bank, CoCo(), ASSETS, risk, jump=1)
    assert computed == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("ratio", [None, 0, 0.1, 50])
@pytest.mark.parametrize("principal", [5, 22])
def test_the_lowest_safe_trigger_is_safe_and_lowest(principal, ratio):
    coco = CoCo(principal=principal, conversion_ratio=ratio)
    lowest = tailrisk.lowest_safe_trigger(BANK, coco)
    assert solve(BANK, coco.replace(trigger_assets=lowest)).regime == "conversion"
    lower = coco.replace(trigger_assets=lowest - 1e-4)
    if ratio is None:
        assert solve(BANK).equity(lower.trigger_assets) < principal  # no ratio is fair
    else:
        assert solve(BANK, lower).regime == "collapse"


def test_bail_in_is_the_limit_of_a_wholly_dilutive_coco():
    bail_in = solve(BANK, BailIn())
    limit = CoCo(trigger_assets=bail_in.conversion_assets + 1e-7, conversion_ratio=1e9)
    assert solve(BANK, limit).equity(ASSETS) == pytest.approx(bail_in.equity(ASSETS), abs=1e-6)
    lowest = tailrisk.lowest_safe_trigger(BANK, limit)
    assert lowest == pytest.approx(bail_in.conversion_assets, abs=1e-2)


@pytest.mark.parametrize("base", ["deposits", "all_debt"])
def test_the_insurer_breaks_even_at_the_fair_premium(base):
    bank = Bank(insurance_base=base)
    premium = tailrisk.fair_premium(bank, CoCo(), 100)
    result = solve(bank.replace(insurance_premium=premium), CoCo())
    assert result.insurance_cost(100) == pytest.approx(result.insurance_value(100))
    assert premium > 0


def test_insurance_that_never_pays_is_free():
    assert tailrisk.fair_premium(Bank(jumps=[], recovery=0.9), None, 100) == 0


@pytest.mark.parametrize("measure", ["bankruptcy_cost", "firm_value", "equity"])
def test_equivalent_recovery_matches_the_cocos(measure):
    recovery = tailrisk.equivalent_recovery(BANK, CoCo(), 100, measure)
    resolved, swapped = solve(Bank(recovery=recovery)), solve(BANK.with_debt(-5), CoCo())
    assert getattr(resolved, measure)(100) == pytest.approx(getattr(swapped, measure)(100))


def test_equivalent_recovery_matches_the_price_of_senior_debt():
    recovery = tailrisk.equivalent_recovery(BANK, CoCo(), 100, "debt_price", index=1)
    swapped = solve(BANK.with_debt(-5, 1), CoCo()).debt_value(100, 1) / 25
    assert solve(Bank(recovery=recovery)).debt_value(100, 1) / 30 == pytest.approx(swapped)
