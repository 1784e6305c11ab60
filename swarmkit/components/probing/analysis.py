"""What each variable does: whether it spreads, where it is best, and which it interacts with."""

import itertools

import numpy as np
from numpy.random import Generator

from swarmkit.components.probing.cube import Cube
from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.slots.probing import Probing, Subproblem, batches, moved

_ENDS = (0.01, 0.99)
_LOSS = 2  # evaluations that the grouping may lose, for each variable and each that it used well
_SHRINK, _SHORTEST = 0.8, 0.01  # of the moves: after each failure, and after many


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


class Grouping:
    """Finds the groups of interacting variables that a task's `groups` lack, and adds them there.

    Each grows from a random variable. It is missed if it outgrows `largest`, or if a point fails,
    after which it is tried again with new and shorter moves. Misses may cost two evaluations for
    each variable, and two more for each that was spent on the groups found.
    """

    def __init__(self, task: Subproblem, rng: Generator, largest: float = np.inf) -> None:
        self._task, self._largest, self._base, self._value = task, largest, task.x, task.value
        self._is_open = np.ones(len(task.x), bool)
        self._is_open[[*itertools.chain(*task.groups)]] = False
        self._untried = rng.permutation(np.flatnonzero(self._is_open)).tolist()
        self._rng, self._allowance, self._cost = rng, _LOSS * len(task.x), 0
        self._draw(1)

    def more(self, count: float = np.inf) -> Probing[list[Indices]]:
        """Up to `count` further groups of several variables."""
        groups = list[Indices]()
        while self._untried and len(groups) < count and self._allowance > 0:
            if not self._is_open[first := self._untried.pop()]:
                continue
            self._cost = 0
            if (group := (yield from self._grown(first))) is None:
                self._untried.insert(0, first)
                self._draw(max(_SHRINK * self._reach, _SHORTEST))
            if group is None or not 0 < len(group) <= self._largest:
                self._allowance -= self._cost
                continue
            self._allowance += _LOSS * self._cost
            self._task.groups.append(group)
            self._is_open[group] = False
            if len(group) > 1:
                groups.append(group)
        return groups

    def _draw(self, reach: float) -> None:
        """For each variable, a move towards a bound that it is not at, and one the other way."""
        self._reach = reach
        base, shares = self._base, reach * self._rng.uniform(0.3, 0.7, len(self._base))
        bounds = (self._rng.random(len(base)) < 0.5) & (base < _ENDS[1]) | (base < _ENDS[0])
        self._forth, self._back = (base + shares * (end - base) for end in (bounds, ~bounds))

    def _grown(self, first: int) -> Probing[Indices | None]:
        """Its group, or any variables that outnumber `largest`; None if other moves are needed."""
        group = np.array([first])
        while len(group) <= self._largest:
            if (found := (yield from self._partners(group, self._forth))) is None:
                return None
            if not len(found):  # two moves to the same side of a ridge seem not to interact
                found = yield from self._partners(group, self._back)
            if found is None:  # a limit binds on that side, so it is not known to be alone
                return group if len(group) > 1 else group[:0]
            if not len(found):
                break
            group = np.union1d(group, found)
        return group

    def _partners(self, group: Indices, places: Floats) -> Probing[Indices | None]:
        """The open variables that interact with a `group`, if that moves to its `places`.

        Two sets interact if moving one changes what moving the other does. Such sets are halved.
        Once they are too many, any variable of each stands for it.
        """
        if not len(rest := np.setdiff1d(np.flatnonzero(self._is_open), group, True)):
            return rest
        away, value = self._base.copy(), self._value
        away[group] = places[group]
        sets, found = [rest], list[int]()
        alone = (yield from self._evaluate(away[None]))[0]
        while sets:
            linked = []
            for rows in batches(len(sets)):
                points = np.tile([self._base, away], (len(rows), 1, 1))
                for pair, row in zip(points, rows, strict=True):
                    pair[:, sets[row]] = self._forth[sets[row]]
                apart, both = (yield from self._evaluate(np.vstack([*points]))).reshape(-1, 2).T
                rounding = 1e-12 * (abs(value) + abs(alone) + np.abs(apart) + np.abs(both))
                if not np.isfinite(rounding).all():
                    return None
                linked += [sets[row] for row in rows[abs(both - apart - alone + value) > rounding]]
            if len(group) + len(found) + len(linked) > self._largest:
                linked = [each[:1] for each in linked]
            found += [each[0] for each in linked if len(each) == 1]
            sets = [half for each in linked if len(each) > 1 for half in np.array_split(each, 2)]
        return np.array(found, np.intp)

    def _evaluate(self, points: Floats) -> Probing[Floats]:
        self._cost += len(points)
        return self._task.evaluate(points)
