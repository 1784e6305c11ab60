"""Reaching the front at a few points, from which the rest of a recipe can spread."""

import contextlib
from collections import defaultdict

import attrs
import numpy as np
from numpy.random import Generator

from swarmkit.components.probing.analysis import at_ends, spreading, vertices
from swarmkit.components.probing.coordinate import CoordinateDescent
from swarmkit.components.probing.cube import TOLERANCE, Cube
from swarmkit.components.probing.groups import GroupsDescent
from swarmkit.components.probing.quasi_newton import QuasiNewtonDescent
from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.slots.bases import Descent, Probe
from swarmkit.slots.parameters import parameter
from swarmkit.slots.probing import Probing, SpentError, Subproblem, Survey

_LEAST, _TO_SHARE = 3, 24  # evaluations for each variable: for one point, and for more
_TRIAL, _TO_TRY = 32, 8  # variables, and evaluations for each, that show what all would gain
_WORTHY = 0.15  # the least worth of a point's descents
_STEPS = np.array([[1], [0.5], [0.25], [0.1], [0]])  # as variables that interact overshoot together
_SAMPLES = 2  # swarms, along the front after each point
_TRIES = 20  # places, of which the next point takes the loneliest
_INSET, _WEIGHT_INSET = 0.15, 0.02  # from the front's edges: of a place, and of weights


@attrs.define
class NoProbe(Probe):
    """The recipe's own steps begin at once."""

    name = "none"
    active = False

    def run(self, survey: Survey, rng: Generator) -> Probing[None]:
        yield from ()


@attrs.define
class ConvergeProbe(Probe):
    """Takes a few points all the way to the front, and samples the front around them.

    It finds the real variables that move a point along the front, and holds them while its descents
    minimize the sum of the scaled objectives over the others. The first point starts from a
    parabola along each variable. Each further one has another place, and starts from a linear fit
    to the earlier ones. If most variables move along the front, the points differ in the weights of
    that sum instead, on a scale from each objective's own parabolas. It ends when two in a row gain
    nothing, and does not begin with under 3 evaluations for each variable.

    It first tries its first descent on 32 variables, and weighs the gain against the gaps that the
    swarm will leave on the front, which widen with the objectives. The less converging is worth,
    the more of its share it gives up. A like trial decides on each point. If it gains nothing at
    the first, which may lie on a ridge, the other descents still get their turn.
    """

    name = "converge"
    depends_on = ()

    descents: tuple[Descent, ...] = parameter(
        (CoordinateDescent, QuasiNewtonDescent, GroupsDescent), "each runs in turn, for each point"
    )
    portion: float = parameter(
        0.6, "the share of the remaining evaluations that one point may take", low=0.05, high=1
    )

    def run(self, survey: Survey, rng: Generator) -> Probing[None]:
        cube, samples = Cube(survey), _SAMPLES * survey.swarm_size
        if not len(cube.start) or cube.left < _LEAST * len(cube.start):
            return
        yield from cube.recombine()
        first, rest = np.split(rng.permutation(len(cube.start)), [_TRIAL])
        changes = np.empty((len(cube.start), 2, len(cube.scale)))
        changes[first] = yield from at_ends(cube, first)
        cube.guess_scale(changes[first])
        share = yield from self._deserved(cube, first, spreading(cube, changes[first]), rng)
        cube.left = int(share * cube.left)
        if cube.left < _LEAST * len(rest):
            return
        changes[rest] = yield from at_ends(cube, rest)
        cube.guess_scale(changes)
        line = _ParetoSet(spreading(cube, changes), len(cube.scale))
        if not line.by_place:  # random points show little of such a front
            cube.widen((yield from cube.evaluate(_corners(cube, changes))))
        step = np.where(line.held, 0, vertices(cube, changes) - cube.start)
        yield from self._converge(cube, line, cube.start + _STEPS * step, samples, rng)

    def _converge(
        self, cube: Cube, line: "_ParetoSet", points: Floats, samples: int, rng: Generator
    ) -> Probing[None]:
        """One point after another, the first from the best of `points`."""
        free, weights = np.flatnonzero(~line.held), line.even
        idle, pays = 0, False
        groups = defaultdict[bool, list[Indices]](list)  # the violation's are not the objectives'
        while True:
            found = yield from cube.evaluate(points)
            whole, task = cube.subproblem(points, found, weights, free)
            is_infeasible = bool(found.violation.all())
            before, distance, unit = task.value, cube.distance(found, weights), cube.scale.mean()
            gain = 0.0 if pays else (yield from self._trial(task, rng))
            is_last, turns = cube.left < _TO_SHARE * len(free), range(len(self.descents))
            if not (pays or _worth(gain, distance, cube) > _WORTHY):
                may_be_ridge = not (gain or len(line) or is_last)
                turns = turns[1:] if may_be_ridge else range(0)
            task.left = cube.left - samples if is_last else cube.left * self.portion
            task.groups, gains = groups[is_infeasible], np.zeros(len(self.descents))
            for turn in turns if np.isfinite(before) else ():
                with contextlib.suppress(SpentError):
                    yield from self.descents[turn].minimize(task, rng)
                gains[turn] = before - task.value - gains.sum()
            groups[is_infeasible] = task.groups
            line.add(whole.x, weights)
            if len(around := line.sample(samples, rng)):
                found = yield from cube.evaluate(around)
                if line.by_place:  # weights must keep their meaning
                    cube.rescale(found)
            idle = 0 if sum(gains) > 10 * TOLERANCE * cube.scale.mean() / unit else idle + 1
            if idle == 2 or cube.left <= _LEAST * len(free):
                return
            # A trial cannot show what the later descents gain, so they go by their record.
            pays = not idle and _worth(sum(gains[1:]), distance - gains[0], cube) > _WORTHY
            points, weights = line.next(rng)

    def _deserved(
        self, cube: Cube, variables: Indices, spreads: Mask, rng: Generator
    ) -> Probing[float]:
        """The share of its evaluations that converging is worth, judged by some `variables`.

        If most of them spread, some of the gain is only a move along the front.
        """
        weights, is_mixed = np.full(len(cube.scale), 1 / len(cube.scale)), spreads.mean() > 0.5
        free = variables[is_mixed | ~spreads]
        _, task = cube.subproblem(cube.start[None], cube.at_start, weights, free)
        gain = yield from self._trial(task, rng, len(cube.start) / len(variables))
        if not gain:  # converged or on a ridge, which takes some evaluations to tell
            return float(len(self.descents) > 1 and cube.left >= _TO_SHARE * len(cube.start))
        return _worth(gain, cube.distance(cube.at_start, weights), cube) * (1 - is_mixed * cube.gap)

    def _trial(self, task: Subproblem, rng: Generator, times: float = 1) -> Probing[float]:
        """What the first descent would gain on `times` its variables, going by a few of them."""
        before, few = task.value, rng.permutation(len(task.x))[:_TRIAL]
        if not np.isfinite(before):
            return 0.0
        task.left = np.inf
        with contextlib.suppress(SpentError):
            yield from self.descents[0].minimize(task.part(few, _TO_TRY * len(few)), rng)
        gain = (before - task.value) * times * len(task.x) / len(few)
        return gain if gain > task.tolerance else 0.0


def _corners(cube: Cube, changes: Floats) -> Floats:
    """Points on the way to where the parabolas of each objective alone are lowest."""
    ends = [vertices(cube, changes, weights) for weights in np.eye(len(cube.scale))]
    return np.vstack([cube.start + _STEPS[:-1] * (end - cube.start) for end in ends])


def _worth(gain: float, distance: float, cube: Cube) -> float:
    """From 0 to 1: a `gain` from that `distance`, beside the error that the gaps leave anyway."""
    return gain / (gain + cube.gap**2 * max(distance - gain, 0)) if gain > 0 else 0.0


class _ParetoSet:
    """A linear model of the optimal points by their *keys*: the held variables, or the weights."""

    def __init__(self, spreads: Mask, objectives: int) -> None:
        count = int(spreads.sum())
        self.by_place = 0 < count < len(spreads) and count <= max(2 * objectives, len(spreads) / 4)
        self.held, self.even = spreads & self.by_place, np.full(objectives, 1 / objectives)
        self._x, self._keys = list[Floats](), list[Floats]()

    def __len__(self) -> int:
        return len(self._x)

    def add(self, x: Floats, weights: Floats) -> None:
        self._x.append(x)
        self._keys.append(x[self.held] if self.by_place else weights)

    def sample(self, count: int, rng: Generator) -> Floats:
        models = [False] * self.by_place + [True] * (len(self._x) > 1)
        parts = [self._at(self._drawn(count // len(models), rng), fitted) for fitted in models]
        return np.vstack([self._x[0][None][:0], *parts])

    def next(self, rng: Generator) -> tuple[Floats, Floats]:
        """Where the next point may start, and its weights. It keeps away from the front's edges."""
        keys = self._drawn(_TRIES, rng)
        middle, inset = (0.5, _INSET) if self.by_place else (self.even, _WEIGHT_INSET)
        keys += inset * (middle - keys)
        key = keys[[np.linalg.norm(keys[:, None] - self._keys, axis=2).min(axis=1).argmax()]]
        points = [self._at(key, fitted) for fitted in (False, True)[: len(self._x)]]
        return np.vstack(points), self.even if self.by_place else key[0]

    def _drawn(self, count: int, rng: Generator) -> Floats:
        if self.by_place:
            return rng.uniform(-0.05, 1.05, (count, len(self._keys[0]))).clip(0, 1)
        return rng.dirichlet(np.full(len(self.even), 0.7), count)

    def _at(self, keys: Floats, fitted: bool) -> Floats:
        """The last point, moved to each key: in all its variables if `fitted`, or else the held."""
        x, known = np.array(self._x), np.array(self._keys)
        points = np.tile(x[-1], (len(keys), 1))
        if fitted:
            points += (keys - known[-1]) @ np.linalg.lstsq(known - known[-1], x - x[-1], 1e-3)[0]
        if self.by_place:
            points[:, self.held] = keys
        return points.clip(0, 1)
