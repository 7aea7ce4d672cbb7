import numpy as np
import pytest

from cocolib import NoEquilibriumError, ParameterError, lattice

COCO = lattice.CoCo(principal=10, trigger_price=5)


@pytest.mark.parametrize(("new_shares", "count"), [(1, 0), (2, 1), (3, 2)])
def test_the_band_between_the_two_boundaries(new_shares, count):
    low, high = sorted([95, 85 + 5 * new_shares])
    for assets in np.arange(60, 120, 0.25):
        node = lattice.at_maturity(assets, COCO.replace(new_shares=new_shares), senior_principal=80)
        assert len(node.equilibria) == (count if low < assets <= high else 1)
        for case in node.equilibria:
            assert node.senior_value + case.coco_value + case.stock_price == pytest.approx(assets)


def test_one_step_needs_one_price_at_each_final_node():
    with pytest.raises(NoEquilibriumError, match="assets of 95 tomorrow there are 0"):
        lattice.one_step([110, 95], [0.5, 0.5], COCO.replace(new_shares=1), senior_principal=80)


@pytest.mark.parametrize("chances", [[0.5, 0.6], [1], [1.5, -0.5]])
def test_bad_probabilities(chances):
    with pytest.raises(ParameterError, match="probabilities"):
        lattice.one_step([110, 95], chances, COCO, senior_principal=80)
