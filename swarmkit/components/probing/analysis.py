"""What each variable does: whether it spreads, where it is best, and which it interacts with."""

import itertools

import numpy as np
from numpy.random import Generator

from swarmkit.components.probing.cube import Cube
from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.slots.probing import Probing, Subproblem, batches, moved

_ENDS = (0.01, 0.99)
_MISSES = 3


def at_ends(cube: Cube, variables: Indices) -> Probing[Floats]:
    """How the objectives change if one of the `variables` alone moves to an end of its range.

    The shape is (variables, 2, objectives).
    """
    changes = np.empty((len(variables), len(_ENDS), len(cube.scale)))
    for rows in batches(len(variables)):
        for side, end in enumerate(_ENDS):
            found = yield from cube.evaluate(moved(cube.start, variables[rows], end))
            changes[rows, side] = found.f - cube.at_start.f
    return changes


def spreading(cube: Cube, changes: Floats) -> Mask:
    """Which variables trade one objective against another, by their `changes` at the ends.

    Of the start and the two ends of such a variable's range, some pair is not ordered by
    dominance. Any other variable only brings a point nearer to the front, or has no effect.
    """
    rounding = 1e-9 * (cube.scale + np.abs(cube.at_start.f[0]))
    pairs = np.hstack([changes, np.diff(changes, axis=1)])
    is_trade = (pairs > rounding).any(axis=2) & (pairs < -rounding).any(axis=2)
    return np.asarray(is_trade.any(axis=1))


def vertices(cube: Cube, changes: Floats, weights: Floats | float = 1.0) -> Floats:
    """For each variable, where the parabola through the start and the two ends is lowest.

    It is that of a weighted sum of the scaled objectives. A variable with a failed end stays.
    """
    steps, sums = np.subtract(_ENDS, cube.start[:, None]), changes @ (weights / cube.scale)
    with np.errstate(all="ignore"):
        low, high = (sums / steps).T
        bend = (high - low) / (_ENDS[1] - _ENDS[0])
        to_lower_end = np.sign(sums[:, 0] - sums[:, 1])
        step = np.where(bend > 0, steps[:, 0] / 2 - low / (2 * bend), to_lower_end)
    places: Floats = cube.start + np.nan_to_num(step)
    return places.clip(0, 1)


def interacting(
    task: Subproblem, rng: Generator, largest: float = np.inf, count: float = np.inf
) -> Probing[list[Indices]]:
    """Up to `count` groups of variables that interact, beside the task's `groups`, which gain them.

    Each grows from a random variable. It is left for another call if it outgrows `largest`, or if
    a point fails, and the search ends once such misses in a row outnumber its groups by three.
    """
    base, value = task.x, task.value
    other = (base + rng.uniform(0.3, 0.7, len(base))) % 1
    rest = np.delete(np.arange(len(base)), [*itertools.chain(*task.groups)])
    groups, misses = list[Indices](), 0
    while len(rest) and len(groups) < count and misses < _MISSES + len(groups):
        found: Indices | None = rng.choice(rest, 1)
        group = rest[:0]
        while found is not None and len(found):
            group = np.append(group, found)
            others, room = np.setdiff1d(rest, group, True), largest - len(group)
            found = yield from _partners(task, base, value, other, group, others, room)
        misses = misses + 1 if found is None else 0
        if not misses:
            task.groups.append(np.sort(group))
            rest, groups = others, groups + task.groups[-1:] * (len(group) > 1)
    return groups


def _partners(
    task: Subproblem,
    base: Floats,
    value: float,
    other: Floats,
    group: Indices,
    rest: Indices,
    most: float,
) -> Probing[Indices | None]:
    """Those of the `rest` that interact with a `group`; None if over `most` do, or a point fails.

    Two sets interact if moving one changes what moving the other does. Such sets are halved.
    """
    if not len(rest):
        return rest
    away = base.copy()
    away[group] = other[group]
    sets, found = [rest], [rest[:0]]
    alone = (yield from task.evaluate(away[None]))[0]
    while sets:
        linked = []
        for rows in batches(len(sets)):
            points = np.tile([base, away], (len(rows), 1, 1))
            for pair, row in zip(points, rows, strict=True):
                pair[:, sets[row]] = other[sets[row]]
            apart, both = (yield from task.evaluate(points.reshape(-1, len(base)))).reshape(-1, 2).T
            rounding = 1e-12 * (abs(value) + abs(alone) + np.abs(apart) + np.abs(both))
            if not np.isfinite(rounding).all():
                return None
            linked += [sets[row] for row in rows[np.abs(both - apart - alone + value) > rounding]]
        if len(found) - 1 + len(linked) > most:
            return None
        found += [each for each in linked if len(each) == 1]
        sets = [half for each in linked if len(each) > 1 for half in np.array_split(each, 2)]
    return np.concatenate(found)
