"""One line of the table that `make bench` prints."""

from dataclasses import dataclass


@dataclass
class Row:
    """Two figures taken in the same run, and the ratio between them."""

    what: str    # the measurement, as in "thesis/22, solve"
    ours: str    # haulplan's figure with its unit, as in "0.21 ms"
    beside: str  # what it is compared with, as in "SciPy linear_sum_assignment: 48 ms"
    ratio: str   # as in "230 times as fast"
