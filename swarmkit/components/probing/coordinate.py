"""Searching one variable at a time."""

import attrs
import numpy as np
from numpy.random import Generator

from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.slots.bases import Descent
from swarmkit.slots.parameters import parameter
from swarmkit.slots.probing import Probing, Subproblem

_BLOCKS, _SMALLEST_BLOCK, _LARGEST_BLOCK = 8, 8, 128
_PRECISION = 1e-5  # of the range of values along a variable
_GOLDEN = 0.618  # of an interval, since halves may all fall on one phase of a ripple
_MARGIN = 0.01  # of that range, by which a search between samples hopes to beat the best
_ADDITIVE = 0.8  # of their single gains, which a block's moves must keep when made together
_ROOM = 1e-3  # of that range, which a bracket may still hide
_LOPSIDED, _CUT = 3, 0.3  # the ratio of a bracket's sides, and where to cut the longer one then
_ENOUGH = 7  # samples with one minimum, to believe that there is no other


@attrs.define
class CoordinateDescent(Descent):
    """Seeks the lowest point along each variable, over its whole range.

    This follows the Brent-STEP method of Baudis and Posik. A step goes to the vertex of a parabola
    through three neighbouring samples, or if none promises a gain, splits the interval that could
    most easily hide one: by the golden section, where they halve it. A block of variables is
    searched from one point, and the moves combined.
    """

    name = "coordinate"
    depends_on = ()

    samples: int = parameter(
        80, "the most for one variable; a smooth one takes 3", low=3, high=10_000, tune=(8, 100)
    )

    def minimize(self, task: Subproblem, rng: Generator) -> Probing[None]:
        waiting = rng.permutation(len(task.x))
        size = int(np.clip(len(waiting) // _BLOCKS, _SMALLEST_BLOCK, _LARGEST_BLOCK))
        use = 1.0  # the share of their allowance that the last blocks took
        while len(waiting):
            most = int(np.clip(task.left / len(waiting) / use, 3, self.samples))
            base, value, before = task.x, task.value, task.left
            block, waiting = np.split(waiting, [size])
            places, gains = yield from _lowest_along(task, block, most)
            use = (use + min((before - task.left) / len(block) / most, 1)) / 2
            yield from _combined(task, base, value, block, places, gains)
            if value - task.value < _ADDITIVE * gains.sum():
                size = max(size // 2, _SMALLEST_BLOCK)


def _lowest_along(task: Subproblem, block: Indices, most: int) -> Probing[tuple[Floats, Floats]]:
    """For each variable, its best place with all others as they are, and what that gains."""
    base, value, rows = task.x, task.value, np.arange(len(block))
    own = base[block]
    ends = np.column_stack([np.where(own < 1e-3, 0.5, 0), np.where(own > 1 - 1e-3, 0.5, 1)])
    found = yield from task.along(base, block.repeat(2), ends.ravel())
    x, y = np.column_stack([own, ends]), np.column_stack([0 * own, found.reshape(-1, 2) - value])
    places, gains, is_exact = own.copy(), np.zeros(len(block)), np.zeros(len(block), bool)
    while True:
        order = x.argsort(axis=1)
        x, y = np.take_along_axis(x, order, 1), np.take_along_axis(y, order, 1)
        places[rows], gains[rows] = x[np.arange(len(x)), y.argmin(axis=1)], -y.min(axis=1)
        finite = np.where(np.isfinite(y), y, np.nan)
        span = np.nanmax(finite, axis=1) - y.min(axis=1)
        new, expected, is_over = _next_samples(x, np.fmin(y, (span - gains[rows])[:, None]), span)
        going = ~(is_over | is_exact)
        if x.shape[1] > most or not going.any():
            return places, gains
        rows, x, y, new = rows[going], x[going], y[going], new[going]
        found = (yield from task.along(base, block[rows], new)) - value
        is_exact = np.abs(found - expected[going]) < 1e-7 * span[going]
        x, y = np.column_stack([x, new]), np.column_stack([y, found])


def _next_samples(x: Floats, y: Floats, span: Floats) -> tuple[Floats, Floats, Mask]:
    """For rows of sorted samples: the next place, a parabola's value there, and which are done."""
    rows, count, best = np.arange(len(x)), x.shape[1], y.min(axis=1)
    width = np.maximum(np.diff(x), 1e-100)
    slope, depth = np.diff(y) / width, np.sqrt(y - (best - _MARGIN * span)[:, None])
    easiest = ((depth[:, :-1] + depth[:, 1:]) / width).argmin(axis=1)
    section = np.where(slope[rows, easiest] > 0, _GOLDEN, 1 - _GOLDEN)
    between = x[rows, easiest] + section * width[rows, easiest]
    vertex, low, is_dip = _parabolas(x, y, slope)
    is_rugged = is_dip.sum(axis=1) + (slope[:, 0] > 0) + (slope[:, -1] < 0) > 1
    dip = low.argmin(axis=1)
    vertex, low, own = vertex[rows, dip], low[rows, dip], x[rows, dip + 1]

    # A bracket with a far end shrinks slowly, and its parabola says little of that side.
    before, after = width[rows, dip], width[rows, dip + 1]
    far = np.where(after > before, after, -before)
    room = np.where(after > before, -slope[rows, dip], -slope[rows, dip + 1]) * far  # if convex
    is_cut = is_dip[rows, dip] & (y[rows, dip + 1] - room < best - _ROOM * span)
    promises = low < best - _PRECISION * span
    is_lopsided = np.abs(far) > _LOPSIDED * np.minimum(before, after)
    is_cut &= ~promises | is_lopsided & (np.abs(vertex - own) < _CUT * np.abs(far))
    is_cut &= ~is_rugged & (count > 3)

    is_local = promises & ~is_cut
    is_smooth = ~is_rugged & (count >= _ENOUGH * (1 + (is_rugged.mean() > 0.25)))
    is_over = ~(promises | is_cut) & (is_smooth | (span == 0) & (count > 3))
    new = np.select([is_cut, is_local], [own + _CUT * far, vertex], between)
    return new, np.where(is_local, low, np.nan), is_over


def _parabolas(x: Floats, y: Floats, slope: Floats) -> tuple[Floats, Floats, Mask]:
    """For each three neighbours: the vertex; its value, if it is a minimum that they enclose; and
    whether the middle one is the lowest."""
    with np.errstate(all="ignore"):
        bend = np.diff(slope) / (x[:, 2:] - x[:, :-2])
        vertex = (x[:, :-2] + x[:, 1:-1]) / 2 - slope[:, :-1] / (2 * bend)
        low = y[:, 1:-1] - bend * (x[:, 1:-1] - vertex) ** 2
    is_dip = (slope[:, :-1] < 0) & (slope[:, 1:] >= 0)
    fits = is_dip.copy()
    fits[:, 0] |= slope[:, 0] >= 0
    fits[:, -1] |= slope[:, -1] < 0
    fits &= (bend > 0) & (x[:, :-2] < vertex) & (vertex < x[:, 2:])
    return np.where(fits, vertex, x[:, 1:-1]), np.where(fits, low, np.inf), is_dip


def _combined(
    task: Subproblem, base: Floats, value: float, block: Indices, places: Floats, gains: Floats
) -> Probing[None]:
    """Make all the moves that gain. If they get in each other's way, try fewer of the best."""
    order = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
    count = len(order)
    while count > 1:
        point, moves = base.copy(), order[:count]
        point[block[moves]] = places[moves]
        task.left = max(task.left, 1)  # or the block's samples would be lost
        yield from task.evaluate(point[None])
        count = 0 if value - task.value > gains[order[: count * 2 // 3]].sum() else count * 2 // 3
