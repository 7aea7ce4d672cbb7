"""Chen, Glasserman, Nouri and Pelger: Sections 1 to 8 and the appendix, one sheet a chapter."""

from cocolib.scorecard.cgnp import (
    _capital_structure,
    _collapse,
    _overhang,
    _resolution,
    _risk_shifting,
    _tail_risk,
)

SHEETS = [
    module.sheet
    for module in (
        _tail_risk,
        _capital_structure,
        _overhang,
        _risk_shifting,
        _collapse,
        _resolution,
    )
]
