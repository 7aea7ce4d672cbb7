"""Fit the tail-risk model to banks' data: Chen, Glasserman, Nouri and Pelger, Section 9.

It needs the ``calibrate`` extra. :mod:`cocolib.calibration.us_banks` holds our results for the
paper's 17 banks.

>>> result = calibrate(*example_files(), banks="Simulated Regional")
>>> result.parameters[["intensity", "exponent"]].values.tolist()
[[0.3, 7.0]]
"""

from cocolib.calibration._assumptions import Assumptions
from cocolib.calibration._calibrate import calibrate
from cocolib.calibration._example import example_files, example_truth
from cocolib.calibration._figures import plot_conversion, plot_default
from cocolib.calibration._result import Result
from cocolib.calibration._values import FileFormat

__all__ = [
    "Assumptions",
    "FileFormat",
    "Result",
    "calibrate",
    "example_files",
    "example_truth",
    "plot_conversion",
    "plot_default",
]
