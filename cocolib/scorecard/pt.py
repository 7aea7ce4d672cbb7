"""Pennacchi and Tchistyi (2015), with their slides of 2016."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from cocolib import passage, trigger
from cocolib.scorecard._sheet import Finding, Sheet

perpetual, write_down, maturity, extensions, debate = SHEETS = [
    Sheet("pt", chapter)
    for chapter in ("perpetual", "write_down", "maturity", "extensions", "debate")
]

BANK, COCO = trigger.Bank(), trigger.CoCo()
CALM, QUIET = BANK.replace(volatility=0.0025), BANK.replace(volatility=0.01)
HIGH, HALF, TOTAL = (
    COCO.replace(trigger_price=8),
    COCO.replace(retained=0.5),
    COCO.replace(retained=0),
)
SAMPLE = 60  # seeded random banks behind each numbered result
GAMMA = "Follows from the printed γ of 5.62, where equation (20) gives 5.644."


def _solve(coco: trigger.CoCo = COCO, bank: trigger.Bank = BANK) -> trigger.Result:
    return trigger.solve(bank, coco)


def _level(coco: trigger.CoCo) -> float:
    return _solve(coco).conversion_assets or np.nan


def _stays_above_trigger(result: trigger.Result) -> bool:
    """Decide existence by looking at the candidate price, without the paper's conditions."""
    start = result.conversion_assets or result.call_assets or np.nan
    assets = start * (1 + np.geomspace(1e-7, 1, 80))
    years = result.coco.maturity
    dates = [result.coco.replace(maturity=years * x) for x in (1e-8, 1e-4, 0.1)] if years else []
    results = [result, *(_solve(coco, result.bank) for coco in dates)]
    return all(np.all(r.candidate_stock_price(assets) > r.coco.trigger_price) for r in results)


def _banks(**terms: Callable[[np.random.Generator], Any]) -> Iterator[trigger.Result]:
    rng = np.random.default_rng(2015)
    for _ in range(SAMPLE):
        bank = BANK.replace(volatility=10 ** rng.uniform(-3, -1), growth=rng.uniform(-0.01, 0.02))
        coco = COCO.replace(coupon=rng.uniform(0.02, 0.08), trigger_price=rng.uniform(1, 9))
        yield _solve(coco.replace(**{name: draw(rng) for name, draw in terms.items()}), bank)


def _agrees(results: list[trigger.Result], predicts: Callable[[trigger.Result], bool]) -> Finding:
    """Test a condition for existence against the shape of the candidate price."""
    right = sum(predicts(result) == _stays_above_trigger(result) for result in results)
    exist = sum(map(_stays_above_trigger, results))
    evidence = f"right for {right} of {len(results)} random banks, {exist} with an equilibrium"
    return Finding(0 < right == len(results), evidence)


def _figure(bank: trigger.Bank, coco: trigger.CoCo, exists: bool, side: int) -> Finding:
    """Test existence, and on which ``side`` of the no-conversion price the candidate lies."""
    result = _solve(coco, bank)
    assets = result.no_conversion_assets + np.linspace(2, 10, 50)
    gap = result.candidate_stock_price(assets) - result.no_conversion_price(assets)
    holds = _stays_above_trigger(result) == exists and np.all(side * gap > 0)
    return Finding(holds, f"slope {result.slope_at_trigger:.2f} at the trigger")


perpetual.number("Section 2.4", "senior debt value", "96", lambda: _solve().senior_value(115))
perpetual.number("Section 2.4", "value of a straight bond", "6", lambda: _solve().perpetuity_value)
perpetual.number(
    "Section 2.4",
    "γ at the benchmark",
    "5.62",
    lambda: BANK.exponent,
    cause="Equation (20) gives 5.644; the paper's other two values of γ agree with it.",
)
perpetual.number("Figure 1", "conversion level", "112", lambda: _level(HIGH))
perpetual.number(
    "Figure 1", "no-conversion level", "110", lambda: _solve(HIGH).no_conversion_assets
)
for name, price in [
    ("post-conversion", trigger.Result.post_conversion_price),
    ("no-conversion", trigger.Result.no_conversion_price),
]:
    perpetual.number("Figure 1", f"{name} price at assets 108", "6", partial(price, _solve(), 108))
perpetual.number("Figure 2", "conversion level", "104", lambda: _level(COCO))
perpetual.number("Figure 2", "no-conversion level", "106", lambda: _solve().no_conversion_assets)
perpetual.number(
    "Figure 2",
    "lowest trigger",
    "-8.17",
    lambda: trigger.min_trigger_price(BANK, COCO),
    cause=GAMMA,
)
perpetual.number("Figure 3", "γ", "97.5", lambda: CALM.exponent)
perpetual.number(
    "Figure 3",
    "lowest trigger",
    "4.84",
    lambda: trigger.min_trigger_price(CALM, COCO),
    cause="Inequality (23) gives 4.91 at the printed γ too. Either way a trigger of 4 is too low.",
)
perpetual.number(
    "Figure 3", "lowest volatility", "0.47%", lambda: trigger.min_volatility(BANK, COCO)
)
perpetual.number(
    "Figure 3",
    "assets where the price first hits the trigger",
    "105.5",
    lambda: _solve(COCO, CALM).first_trigger_assets,
)
perpetual.number(
    "Section 2.4.1",
    "γ*",
    "52",
    lambda: _level(COCO) / (_solve().perpetuity_value - _solve().conversion_value),
)
perpetual.number(
    "Section 2.4.1",
    "volatility that is enough at any growth",
    "3.4%",
    lambda: trigger.min_volatility(BANK, COCO, any_growth=True),
)

for number, bank, coco, exists, side, what in [
    (1, BANK, HIGH, True, -1, "an equilibrium, below the no-conversion price"),
    (2, BANK, COCO, True, 1, "an equilibrium, above the no-conversion price"),
    (3, CALM, COCO, False, 1, "no equilibrium at volatility 0.25%"),
    (4, BANK, HALF.replace(trigger_price=8), True, 1, "an equilibrium with a high trigger"),
    (5, BANK, HALF, True, 1, "an equilibrium with a low trigger"),
    (6, BANK, TOTAL, True, 1, "an equilibrium with a total write-down"),
    (7, QUIET, TOTAL, False, 1, "no equilibrium at volatility 1%"),
]:
    sheet = perpetual if coco.retained is None else write_down
    sheet.claim(f"Figure {number}", what)(partial(_figure, bank, coco, exists, side))


@perpetual.claim("Lemma 1 and Proposition 1", "the price is continuous, and equals L at conversion")
def _continuous() -> Finding:
    gaps = [
        r.candidate_stock_price(x * (r.conversion_assets or 0)) - r.coco.trigger_price
        for r in _banks()
        for x in (1 - 1e-13, 1 + 1e-13)
    ]
    return Finding(
        np.abs(np.array(gaps)).max() < 1e-6, f"no jump above 1e-6 in {SAMPLE} random banks"
    )


@perpetual.claim("Lemma 2", "volatility above (21) keeps the price above the trigger")
def _lemma_2() -> Finding:
    return _agrees(
        [*_banks()], lambda r: r.bank.volatility >= trigger.min_volatility(r.bank, r.coco)
    )


@perpetual.claim("Theorem 1", "an equilibrium exists exactly when the trigger meets (23)")
def _theorem_1() -> Finding:
    return _agrees(
        [*_banks()], lambda r: r.coco.trigger_price >= trigger.min_trigger_price(r.bank, r.coco)
    )


@perpetual.claim("Corollary 1", "a trigger above (27) is enough at any growth")
def _corollary_1() -> Finding:
    bound = partial(trigger.min_trigger_price, any_growth=True)
    covered = [r for r in _banks() if r.coco.trigger_price >= bound(r.bank, r.coco)]
    return _agrees(covered, lambda _: True)


perpetual.unavailable(
    "Footnote 15",
    "asset volatility of three large banks",
    "Quoted from Pennacchi, Vermaelen and Wolff (2014), whose data we lack.",
    printed="4.2%, 4.4%, 3.3%",
)
perpetual.unavailable(
    "Section 1",
    "size of the market and share of perpetuals",
    "Quoted from market surveys that we lack.",
    printed="USD 360 billion; 57.5%",
)

for place, coco, level, bound in [
    ("Figure 4", HALF.replace(trigger_price=8), "107", "-1.77"),
    ("Figure 5", HALF, "103", "-1.67"),
    ("Figure 6", TOTAL, "100", "-1.67"),
]:
    least = partial(trigger.min_retained, BANK, coco)
    write_down.number(place, "write-down level", level, partial(_level, coco))
    write_down.number(place, "least retained fraction", bound, least, cause=GAMMA)
write_down.number("Figure 7", "γ", "24.0", lambda: QUIET.exponent)
write_down.number(
    "Figure 7", "least retained fraction", "0.29", lambda: trigger.min_retained(QUIET, TOTAL)
)
write_down.number(
    "Figure 7",
    "assets where the price first hits the trigger",
    "103.15",
    lambda: _solve(TOTAL, QUIET).first_trigger_assets,
)
write_down.number(
    "Figure 7", "lowest volatility", "1.43%", lambda: trigger.min_volatility(BANK, TOTAL)
)


@write_down.claim("Lemma 3 and Theorem 2", "an equilibrium exists exactly when (34) holds")
def _theorem_2() -> Finding:
    results = [*_banks(retained=lambda rng: rng.uniform(0, 1.1))]
    return _agrees(
        results, lambda r: (r.coco.retained or 0) >= trigger.min_retained(r.bank, r.coco)
    )


def _equivalent(new_shares: float) -> Finding:
    ours, theirs = (_solve(c).stock_price(115) for c in (HALF, COCO.replace(new_shares=new_shares)))
    return Finding(np.isclose(ours, theirs), f"prices {ours:.3f} and {theirs:.3f} at assets 115")


@write_down.claim("Section 2.3", "a write-down prices like conversion into αcC/(rL) shares")
def _paper_equivalence() -> Finding:
    return _equivalent(_solve(HALF).conversion_value / COCO.trigger_price)


@write_down.claim(
    "Slide 24",
    "a write-down prices like conversion into αcC/r shares",
    cause="Our copy of the slide drops the trigger L; Section 2.3 has it right.",
)
def _slide_equivalence() -> Finding:
    return _equivalent(_solve(HALF).conversion_value)


def _dated(case: Callable[[trigger.Result], bool]) -> list[trigger.Result]:
    return [r for r in _banks(maturity=lambda rng: rng.uniform(1, 30)) if case(r)]


def _between(result: trigger.Result) -> bool:
    return result.coco.principal <= result.conversion_value < result.perpetuity_value


@maturity.claim("Theorem 3 (i)", "an equilibrium exists if mL is at least C and cC/r")
def _theorem_3_i() -> Finding:
    generous = _dated(lambda r: r.conversion_value >= max(r.coco.principal, r.perpetuity_value))
    return _agrees(generous, lambda _: True)


@maturity.claim("Proposition 2 and Theorem 3 (ii)", "there is no equilibrium if mL < C")
def _theorem_3_ii() -> Finding:
    return _agrees(_dated(lambda r: r.conversion_value < r.coco.principal), lambda _: False)


@maturity.claim("Equation (66)", "the slope at the trigger falls without bound near maturity")
def _slope() -> Finding:
    day, minute = (_solve(COCO.replace(maturity=1 / n)).slope_at_trigger for n in (365, 525_600))
    return Finding(minute < 30 * day < 0, f"{day:.1f} a day before, {minute:.0f} a minute before")


@maturity.claim("Theorem 3 (iii)", "in between, a long CoCo fails where the perpetual does")
def _theorem_3_iii() -> Finding:
    long = [
        r for r in _banks(maturity=lambda _: 1000) if _between(r) and not _as_perpetual(r).exists
    ]
    return _agrees(long, lambda _: False)


def _as_perpetual(result: trigger.Result) -> trigger.Result:
    return _solve(result.coco.replace(maturity=None), result.bank)


@maturity.claim("Conjecture 1", "in between, an equilibrium exists if the perpetual has one")
def _conjecture() -> Finding:
    return _agrees(_dated(lambda r: _between(r) and _as_perpetual(r).exists), lambda _: True)


@maturity.claim("Equations (52) and (55)", "G < F, and a long CoCo tends to the perpetual")
def _limit() -> Finding:
    terms: dict[str, Any] = {"growth": BANK.growth, "volatility": BANK.volatility, "horizon": 5}
    discount = passage.discount(115, 112, rate=BANK.risk_free_rate, **terms)
    long, forever = (_solve(HIGH.replace(maturity=q)).coco_value(115) for q in (500, None))
    holds = discount < passage.probability(115, 112, **terms) and np.isclose(long, forever)
    return Finding(holds, f"{long:.4f} at 500 years, {forever:.4f} for ever")


@extensions.claim("Equation (A.3)", "bankruptcy costs raise the par coupon")
def _par_coupon() -> Finding:
    low, high = (trigger.par_coupon(BANK.replace(bankruptcy_cost=w), 115) for w in (0, 0.1))
    return Finding(high > low, f"{low:.2%} with no costs, {high:.2%} with costs of 10%")


def _widens(pairs: list[tuple[trigger.Result, trigger.Result]]) -> Finding:
    before, after = (np.array([*map(_stays_above_trigger, rs)]) for rs in zip(*pairs, strict=True))
    holds = np.all(after >= before) and after.sum() > before.sum()
    return Finding(holds, f"{before.sum()} of {SAMPLE} random banks have one, then {after.sum()}")


@extensions.claim("Equation (A.15)", "early closure gives more banks an equilibrium")
def _early_closure() -> Finding:
    closure = {"bankruptcy_cost": 0.1, "early_closure": True}
    return _widens([(r, _solve(r.coco, r.bank.replace(**closure))) for r in _banks()])


@extensions.claim("Proposition 3", "calling at the root of (A.24) makes the CoCo cheapest")
def _call_boundary() -> Finding:
    result = _solve(COCO.replace(callable=True))
    gammas = passage.exponents(
        growth=BANK.growth, volatility=BANK.volatility, rate=BANK.risk_free_rate
    )
    ends = np.array([result.conversion_value, COCO.principal]) - result.perpetuity_value

    def value(call: float) -> float:  # the general solution (A.25), fitted to both boundaries
        basis = (np.array([[_level(COCO)], [call]]) / 110) ** -np.array(gammas)
        return float(np.linalg.solve(basis, ends).sum())

    best, root = min(np.arange(111, 160, 0.05), key=value), result.call_assets or np.nan
    return Finding(abs(best - root) <= 0.05, f"root {root:.2f}, best on a grid {best:.2f}")


@extensions.claim("Theorem 4", "a call feature gives more banks an equilibrium")
def _theorem_4() -> Finding:
    return _widens([(r, _solve(r.coco.replace(callable=True), r.bank)) for r in _banks()])


@debate.claim("Section 3.2", "a unique equilibrium needs CoCo value mL only at conversion")
def _counterexample() -> Finding:
    result = _solve(HIGH)
    then, before = result.coco_value(_level(HIGH)), result.coco_value(130)
    holds = _stays_above_trigger(result) and np.isclose(then, result.conversion_value)
    return Finding(holds and before < then, f"{then:.2f} at conversion, {before:.2f} at assets 130")
