"""Invariants over seeded random banks with every feature."""

import numpy as np
import pytest

from cocolib import NoEquilibriumError, ParameterError, lattice, trigger

BANK, COCO = trigger.Bank(), trigger.CoCo()


def random_result(seed):
    rng = np.random.default_rng(seed)
    bank = trigger.Bank(
        volatility=10 ** rng.uniform(-3.5, -0.5),
        growth=rng.uniform(-0.03, 0.029),
        shares=rng.uniform(0.5, 2),
    )
    loss = {"retained": rng.uniform(0, 1.2)} if seed % 3 == 0 else {"new_shares": rng.uniform(0, 3)}
    coco = trigger.CoCo(coupon=rng.uniform(0, 0.1), trigger_price=rng.uniform(0.5, 8), **loss)
    if seed % 4 == 1:
        coco = coco.replace(maturity=10 ** rng.uniform(-1, 2))
    elif seed % 4 == 2:
        coco = coco.replace(callable=True)
    elif seed % 4 == 3:
        early = coco.retained is not None or rng.random() < 0.5
        bank = bank.replace(bankruptcy_cost=rng.uniform(0, 0.3), early_closure=early)
    return trigger.solve(bank, coco)


RESULTS = [random_result(seed) for seed in range(400)]


def event(result):
    return result.conversion_assets or result.call_assets


def test_claims_add_up_to_assets():
    assets = np.linspace(0, 300, 301)
    for r in RESULTS:
        junior = r.bank.shares * r.candidate_stock_price(assets) + r.candidate_coco_value(assets)
        assert junior + r.senior_value(assets) + r.bankruptcy_cost(assets) == pytest.approx(assets)


def test_the_price_is_continuous_at_the_trigger():
    for r in RESULTS:
        prices = r.candidate_stock_price(event(r) * np.array([1 - 1e-14, 1 + 1e-14]))
        assert prices == pytest.approx(r.coco.trigger_price, abs=1e-6)


def test_exists_exactly_when_the_price_stays_above_the_trigger_at_every_date():
    for r in RESULTS:
        dates = r.coco.maturity * np.geomspace(1e-12, 1, 13) if r.coco.maturity else [None]
        later = [trigger.solve(r.bank, r.coco.replace(maturity=date)) for date in dates]
        assets = event(r) * (1 + np.geomspace(1e-9, 2, 200))
        above = all(np.all(x.candidate_stock_price(assets) > r.coco.trigger_price) for x in later)
        assert r.exists == above, r
    assert 50 < sum(r.exists for r in RESULTS) < 350


def test_a_failing_candidate_first_hits_the_trigger_too_soon():
    failing = [r for r in RESULTS if r.slope_at_trigger < 0]
    assert len(failing) > 20
    for r in failing:
        assert r.first_trigger_assets > r.conversion_assets
        price = r.candidate_stock_price(r.first_trigger_assets)
        assert price == pytest.approx(r.coco.trigger_price)


@pytest.mark.parametrize("coco", [COCO, COCO.replace(retained=0.1)])
def test_each_bound_is_where_existence_changes(coco):
    calm = BANK.replace(volatility=0.004, growth=0.0002)
    for factor, exists in [(0.999, False), (1.001, True)]:
        volatility = factor * trigger.min_volatility(calm, coco)
        price = factor * trigger.min_trigger_price(calm, coco)
        retained = factor * trigger.min_retained(calm, coco)
        assert trigger.solve(calm.replace(volatility=volatility), coco).exists == exists
        assert trigger.solve(calm, coco.replace(trigger_price=price)).exists == exists
        assert trigger.solve(calm, coco.replace(retained=retained)).exists == exists


def test_par_terms_survive_rounding():
    coco = trigger.CoCo(principal=1, coupon=0.02, trigger_price=49, new_shares=1 / 49, maturity=5)
    assert coco.new_shares * coco.trigger_price < coco.principal
    assert trigger.solve(BANK, coco).exists


def test_no_price_is_given_without_an_equilibrium():
    result = trigger.solve(BANK.replace(volatility=0.0025), COCO)
    for price in (result.stock_price, result.coco_value):
        with pytest.raises(NoEquilibriumError, match="Theorem 1"):
            price(110)
    assert type(result.candidate_stock_price(110)) is float
    assert result.candidate_stock_price([[110, 111]]).shape == (1, 2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: trigger.Bank(volatility=-0.04), "volatility must be .* at least 1e-08.*got -0.04"),
        (lambda: trigger.Bank(volatility="4%"), "volatility .* got '4%'"),
        (lambda: trigger.Bank(shares=float("nan")), "shares .* got nan"),
        (lambda: trigger.Bank(shares=10**400), "shares must be a finite number"),
        (lambda: trigger.Bank(growth=0.03), "growth must be a finite number below 0.03, got 0.03"),
        (lambda: trigger.CoCo(callable="no"), "callable must be True or False"),
        (lambda: trigger.CoCo(new_shares=1, retained=0.5), "not both"),
        (lambda: trigger.CoCo(callable=True, maturity=5), "perpetuals only"),
        (lambda: trigger.solve(lattice.Bank(), COCO), "a trigger.Bank, got a lattice.Bank"),
        (
            lambda: trigger.solve(BANK.replace(bankruptcy_cost=0.1), COCO.replace(maturity=5)),
            "dated",
        ),
        (
            lambda: trigger.solve(BANK.replace(bankruptcy_cost=0.1), COCO.replace(retained=1)),
            "partial",
        ),
        (lambda: trigger.min_volatility(BANK, COCO.replace(maturity=5)), "closed-form bounds"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ParameterError, match=message):
        make()


def test_a_misspelt_field_gets_the_nearest_name():
    with pytest.raises(TypeError, match="Did you mean 'volatility'"):
        trigger.Bank(volatilty=0.04)


def test_debt_that_cannot_sell_at_par():
    with pytest.raises(NoEquilibriumError, match="worth at most"):
        trigger.par_coupon(BANK.replace(bankruptcy_cost=0.3), 95)
