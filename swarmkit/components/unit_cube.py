"""Between the variables' bounds and the unit cube, in which models are fitted."""

import numpy as np

from swarmkit.kernels.arrays import Floats
from swarmkit.slots.context import Context


def in_cube(x: Floats, context: Context) -> Floats:
    span = context.upper - context.lower
    return (x - context.lower) / np.where(span > 0, span, 1.0)


def in_box(units: Floats, context: Context) -> Floats:
    return context.lower + units * (context.upper - context.lower)
