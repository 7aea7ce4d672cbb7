"""Sundaresan and Wang (2010), the staff report."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from cocolib import lattice
from cocolib.scorecard._sheet import Finding, Sheet

equilibria, price_range, debate = SHEETS = [
    Sheet("sw", chapter) for chapter in ("equilibria", "price_range", "debate")
]

BANK, COCO = lattice.Bank(), lattice.CoCo()
EXAMPLE = lattice.CoCo(principal=10, trigger_price=5)
TREE = "a Cox-Ross-Rubinstein tree and a senior principal of 100"

_solve = cache(lattice.solve)


def _node(assets: float, new_shares: float) -> lattice.Node:
    return lattice.at_maturity(assets, EXAMPLE.replace(new_shares=new_shares), senior_principal=80)


def _price(assets: float, new_shares: float, converts: bool) -> float:
    node = _node(assets, new_shares)
    return (node.converted if converts else node.unconverted).stock_price


def _count(assets: float, new_shares: float) -> int:
    return len(_node(assets, new_shares).equilibria)


for assets, shares, kept, diluted, count in [
    (100, 3, "10", "5", "2"),
    (95, 1, "5", "7.5", "0"),
    (95, 2, "5", "5", "1"),
    (100, 2, "10", "6.66", "1"),
]:
    case = f"at assets {assets}, m = {shares}"
    equilibria.number(
        "Section 2", f"price unconverted {case}", kept, partial(_price, assets, shares, False)
    )
    equilibria.number(
        "Section 2",
        f"price converted {case}",
        diluted,
        partial(_price, assets, shares, True),
        cause="The paper cuts 20/3 off at two decimals; rounded, it is 6.67.",
    )
    equilibria.number("Section 2", f"equilibria {case}", count, partial(_count, assets, shares))
equilibria.number("Equation (1)", "ratio with no transfer", "2", lambda: EXAMPLE.shares_issued)


def _figure_1() -> tuple[lattice.Node, list[lattice.Node]]:
    return lattice.one_step([110, 95, 70], [0.3, 0.4, 0.3], EXAMPLE, senior_principal=80)


def _today() -> lattice.Node:
    return _figure_1()[0]


def _tomorrow(node: int, claim: str) -> float:
    return getattr(_figure_1()[1][node].equilibria[0], claim)


equilibria.number("Figure 1A", "assets today", "92", lambda: _today().assets)
equilibria.number("Figure 1B", "senior bond today", "77", lambda: _today().senior_value)
for i, (name, stock, coco) in enumerate(
    [("top", "20", "10"), ("middle", "5", "10"), ("bottom", "0", "0")]
):
    equilibria.number(
        "Figure 1C", f"stock, {name} node", stock, partial(_tomorrow, i, "stock_price")
    )
    equilibria.number("Figure 1C", f"CoCo, {name} node", coco, partial(_tomorrow, i, "coco_value"))
equilibria.number("Figure 1C", "stock today", "8", lambda: _today().unconverted.stock_price)
equilibria.number("Figure 1C", "CoCo today", "7", lambda: _today().unconverted.coco_value)
equilibria.number("Figure 1D", "stock today", "5", lambda: _today().converted.stock_price)
equilibria.number("Figure 1D", "CoCo today", "10", lambda: _today().converted.coco_value)
equilibria.number("Figure 1", "equilibria today", "2", lambda: len(_today().equilibria))
equilibria.number(
    "Section 2",
    "ratio with no transfer today",
    "1.4",
    lambda: _today().unconverted.coco_value / EXAMPLE.trigger_price,
)
equilibria.number(
    "Section 2",
    "the expression (92 − 77)/1",
    "8",
    lambda: _today().assets - _today().senior_value,
    cause="The expression leaves out the CoCo's value of 7. The price of 8 is right.",
)


def _table_1(claim: str, end: int) -> float:
    return getattr(_solve(BANK, COCO), f"{claim.lower()}_range")[end]


price_range.number(
    "Table 1", "senior bond value", "90.43", lambda: _solve(BANK, COCO).senior_value, assumed=TREE
)
for claim, ends in [("stock", ("3.83", "4.45")), ("CoCo", ("5.12", "5.74"))]:
    for end, (name, printed) in enumerate(zip(("lowest", "highest"), ends, strict=True)):
        price_range.number(
            "Table 1",
            f"{name} {claim} value",
            printed,
            partial(_table_1, claim, end),
            assumed=TREE,
            cause="The text gives a trigger of 2. A trigger of 1 yields all four printed values.",
        )


@price_range.claim(
    "Figure 2",
    "the range settles at a fixed width beyond 2,500 steps",
    assumed=TREE,
    cause="The width halves each time the steps are multiplied by four, and tends to zero.",
)
def _figure_2() -> Finding:
    widths = [_solve(BANK, COCO, steps).stock_range.width for steps in (2500, 10_000)]
    return Finding(
        widths[1] > 0.9 * widths[0], "{:.3f} at 2,500 steps, {:.3f} at 10,000".format(*widths)
    )


def _figure_3(field: str, values: Sequence[float]) -> Finding:
    def width(value: float) -> float:
        if hasattr(BANK, field):
            return _solve(BANK.replace(**{field: value}), COCO).stock_range.width
        return _solve(BANK, COCO.replace(**{field: value})).stock_range.width

    widths = [width(value) for value in values]
    evidence = ", ".join(f"{w:z.2f} at {value:g}" for w, value in zip(widths, values, strict=True))
    return Finding(np.all(np.diff(widths) > 0), evidence)


for panel, field, values, what in [
    ("A", "senior_principal", [80.0, 90.0, 100.0], "more senior debt"),
    ("B", "volatility", [0.02, 0.06, 0.1], "higher volatility"),
    ("C", "principal", [0.0, 3.0, 6.0], "a larger CoCo, from zero"),
    ("D", "trigger_price", [3.0, 2.0, 1.0], "a lower trigger"),
]:
    claims = price_range.claim(f"Figure 3{panel}", f"the range widens with {what}", assumed=TREE)
    claims(partial(_figure_3, field, values))


@price_range.claim("Section 3", "too low a conversion ratio leaves no equilibrium")
def _low_ratio() -> Finding:
    result = _solve(BANK, COCO.replace(new_shares=2.5))
    return Finding(not result.exists, f"{len(result.failure_assets)} final nodes fail at ratio 2.5")


@price_range.claim("Footnote 15", "a coupon can leave no equilibrium")
def _coupon() -> Finding:
    low, high = (_solve(BANK, COCO.replace(coupon=c)).exists for c in (0.1, 0.3))
    return Finding(not high, f"equilibrium at a 10% coupon: {low}; at 30%: {high}")


def _floater() -> np.ndarray:
    limit = lattice.continuous_limit(BANK, COCO.replace(coupon=BANK.risk_free_rate))
    return np.asarray(limit.coco_value(np.linspace(limit.conversion_assets, 150, 50)))


@price_range.claim("Theorem 3", "a CoCo paying the risk-free rate stays at par")
def _theorem_3() -> Finding:
    values = _floater()
    evidence = f"{values.min():.4f} to {values.max():.4f} in continuous time; par is 6"
    return Finding(np.allclose(values, COCO.principal), evidence)


def _closes(coco: lattice.CoCo) -> tuple[bool, str]:
    """Whether both tree bounds approach the continuous-time price."""
    price = lattice.continuous_limit(BANK, coco).stock_price(BANK.assets)
    coarse, fine = (np.subtract(_solve(BANK, coco, n).stock_range, price) for n in (625, 10_000))
    return bool(np.all(np.abs(fine) < np.abs(coarse) / 2)), f"the range closes on {price:.2f}"


@debate.claim(
    "Theorem 1",
    "a unique equilibrium needs m = C/K at all times, for CoCo value C",
    cause="The equality is needed only at conversion (Pennacchi and Tchistyi, Section 3).",
)
def _theorem_1() -> Finding:
    unique, evidence = _closes(COCO)
    ratio = lattice.continuous_limit(BANK, COCO).coco_value(BANK.assets) / COCO.trigger_price
    holds = not unique or np.isclose(ratio, COCO.shares_issued)
    return Finding(holds, f"{evidence}, with m = 3 and C/K = {ratio:.2f}")


@debate.claim("Theorem 2", "m = C/K at all times gives a unique equilibrium")
def _theorem_2() -> Finding:
    unique, evidence = _closes(COCO.replace(coupon=BANK.risk_free_rate))
    no_transfer = np.allclose(_floater() / COCO.trigger_price, COCO.shares_issued)
    return Finding(unique and no_transfer, f"for the floater, {evidence}")
