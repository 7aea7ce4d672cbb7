"""The equilibria at a single node, and the one-step examples of Section 2."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cocolib._inputs import check_array, check_instance, check_number
from cocolib.errors import NoEquilibriumError, ParameterError
from cocolib.lattice._contracts import CoCo, trigger_level


@dataclass(frozen=True)
class Outcome:
    """The prices under one belief about conversion, and whether they confirm that belief."""

    converts: bool
    stock_price: float
    coco_value: float
    is_equilibrium: bool


@dataclass(frozen=True)
class Node:
    """A bank at one date and asset value, priced under both beliefs."""

    assets: float
    senior_value: float
    unconverted: Outcome
    converted: Outcome

    @property
    def equilibria(self) -> tuple[Outcome, ...]:
        """The outcomes that confirm themselves, of which there may be none, one or two."""
        return tuple(case for case in (self.unconverted, self.converted) if case.is_equilibrium)


def _settle(assets: float, senior: float, bond: float, coco: CoCo, shares: float) -> Node:
    """Price a node at which the unconverted CoCo would be worth ``bond``."""
    junior, trigger = assets - senior, trigger_level(coco)
    kept, diluted = (junior - bond) / shares, junior / (shares + coco.shares_issued)
    unconverted = Outcome(False, kept, bond, kept > trigger)
    converted = Outcome(True, diluted, coco.shares_issued * diluted, diluted <= trigger)
    return Node(assets, senior, unconverted, converted)


def at_maturity(assets: float, coco: CoCo, *, senior_principal: float, shares: float = 1) -> Node:
    """Price a bank on the day its debts fall due."""
    check_instance("coco", coco, CoCo)
    assets = check_number("assets", assets, at_least=0)
    senior = min(assets, check_number("senior_principal", senior_principal, at_least=0))
    bond = min(coco.principal, assets - senior)
    return _settle(assets, senior, bond, coco, check_number("shares", shares, above=0))


def one_step(
    outcomes: Sequence[float],
    probabilities: Sequence[float],
    coco: CoCo,
    *,
    senior_principal: float,
    shares: float = 1,
) -> tuple[Node, list[Node]]:
    """Return today's node and tomorrow's, one step from maturity at zero interest (Figure 1).

    Raises
    ------
    NoEquilibriumError
        If one of tomorrow's nodes has no equilibrium or two, so that today has no single value
        for the unconverted CoCo.
    """
    weights = check_array("probabilities", probabilities, at_least=0, at_most=1)
    values = check_array("outcomes", outcomes, at_least=0)
    if values.ndim != 1 or weights.shape != values.shape or not np.isclose(weights.sum(), 1):
        raise ParameterError(
            f"probabilities must be one for each outcome and sum to 1, got {probabilities!r}."
        )
    nodes = [at_maturity(x, coco, senior_principal=senior_principal, shares=shares) for x in values]
    for node in nodes:
        if len(node.equilibria) != 1:
            raise NoEquilibriumError(
                f"At assets of {node.assets:g} tomorrow there are {len(node.equilibria)} "
                "equilibria, so today's unconverted CoCo has no single value."
            )
    claims = [(node.assets, node.senior_value, node.equilibria[0].coco_value) for node in nodes]
    assets, senior, bond = (weights @ np.array(claims)).tolist()
    return _settle(assets, senior, bond, coco, shares), nodes
