"""Four models of contingent convertible bank debt."""

from cocolib.errors import CocolibError, DataError, NoEquilibriumError, ParameterError

__version__ = "0.1.0"

__all__ = ["CocolibError", "DataError", "NoEquilibriumError", "ParameterError"]
