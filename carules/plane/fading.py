"""Patterns that vanish in one step, in the three planar spaces (Eppstein, arXiv:0911.2890).

Such a **fading pattern** needs the output 0 for each case that it meets. So it fades in exactly the
rules whose births and survivals are all among those of one greatest rule.
"""

import numpy as np

from carules.plane.maps import of_code, space_size
from carules.plane.stepping import ENDLESS, Frame, sites_of
from carules.theory.tables import Array


def greatest_fading_code(space: str, cells: Array) -> int:
    """The code of the greatest rule in which a finite pattern vanishes in one step."""
    rule = of_code(space, 0)
    met = {0, *np.unique(rule.totals(sites_of(rule, Frame(cells), ENDLESS))).tolist()}
    return space_size(space) - 1 - sum(1 << case for case in met)
