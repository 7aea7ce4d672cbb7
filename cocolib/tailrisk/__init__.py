"""CoCos, bail-in and tail risk: the model of Chen, Glasserman, Nouri and Pelger (2013).

Assets follow a diffusion with downward jumps. Debt is rolled over at market prices, and
shareholders choose when to default. Every value is in closed form, given that barrier.
"""

from cocolib.tailrisk._bank import BailIn, Bank, CoCo, Debt, Jump
from cocolib.tailrisk._result import Result
from cocolib.tailrisk._solve import candidate_equity, lowest_safe_trigger, solve

__all__ = [
    "BailIn",
    "Bank",
    "CoCo",
    "Debt",
    "Jump",
    "Result",
    "candidate_equity",
    "lowest_safe_trigger",
    "solve",
]
