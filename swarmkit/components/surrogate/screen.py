"""Which points are worth an evaluation."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

import attrs
import numpy as np
from numpy.random import Generator

from swarmkit.base.limits import MAX_SWARM
from swarmkit.components.discrete.operators import DiscreteMutation
from swarmkit.components.draws import mutated, rounded_at_random
from swarmkit.components.smoothing import threads
from swarmkit.components.surrogate.estimates import (
    Surrogate,
    best_of,
    chances_of,
    fitted_by,
    usable,
)
from swarmkit.components.surrogate.gaussian import GaussianProcessModel
from swarmkit.components.surrogate.infill import NEAREST, Chooser, PredictedGain, farthest
from swarmkit.components.surrogate.memory import remembered, with_points, worth_keeping
from swarmkit.components.surrogate.model import RbfModel
from swarmkit.components.surrogate.sampled import SampledGain
from swarmkit.components.toolbox.measures import distances
from swarmkit.components.unit_cube import in_box, in_cube
from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.slots import calls, contracts
from swarmkit.slots.arguments import Forecast, Observation, Proposal
from swarmkit.slots.bases import Criterion, Model, Mutation, Screen
from swarmkit.slots.context import Context
from swarmkit.slots.parameters import parameter, state

_LARGEST_BATCH = 32
_MARGINS = (1e-4, 0.02, 0.5)  # the least, the first and the greatest
_FEASIBLE_SHARE = 0.6  # of its points, which the margin aims at
_MUTANTS, _PARENTS = 100, 8
_SETTLED = 80  # points, from which on the branches and the remote points get all of their share
_OVERSHOOT = 0.2  # of the ranges, by which draws pass the bounds so that some land on them


@attrs.define
class NoScreen(Screen):
    """Every proposed point is evaluated."""

    name = "none"
    active = False

    def choose(self, proposal: Proposal, context: Context, rng: Generator) -> Floats:
        return proposal.x


@attrs.define
class ModelScreen(Screen):
    """Spreads the first points, then fits a model and evaluates the points that promise most on it.

    The candidates are the proposed points, those that the recipe finds when it runs on the model,
    and rounds of mutants. The criterion chooses each batch among them. A few more points explore,
    whatever the model says of them.
    """

    name = "model"
    depends_on = ()

    model: Model = parameter(RbfModel, "estimates the objectives and the constraints")
    criterion: Criterion = parameter(PredictedGain, "chooses among the candidates")
    batches: int = parameter(
        25, 'how many "auto" batches the budget is cut into', low=1, high=10_000, tune=False
    )
    batch: int | Literal["auto"] = parameter(
        "auto",
        'points evaluated for each fit; "auto" is from 1 (2 for `sampled-gain`, 6 for '
        "`predicted-gain`) to 32, rounded up to a multiple of the workers",
        low=1,
        high=MAX_SWARM,
        tune=False,
    )
    first: int | Literal["auto"] = parameter(
        "auto",
        'points evaluated before the first fit; "auto" is twice the variables and 1, from 10 to a '
        "third of the budget (a tenth for `improvement` with `when`)",
        low=2,
        high=MAX_SWARM,
        tune=False,
    )
    explore: float = parameter(
        0.08, "the share of points that explore", low=0, high=1, tune=(0, 0.5)
    )
    mutants: float = parameter(
        0.5,
        "the share of those that are polynomial mutants of the best; the recipe proposes the rest",
        low=0,
        high=1,
        tune=False,
    )
    remote: float = parameter(
        0.0,
        "the share of points that go far from all others, as a model that has seen only a plateau "
        "is sure of it; less in the first 80",
        low=0,
        high=1,
        tune=(0, 0.3),
    )
    points: int = parameter(
        300,
        "the most that are remembered: the best, and a spread of others",
        low=10,
        high=5000,
        tune=False,
    )
    rehearsal: int = parameter(
        30, "the model's evaluations for each batch, in swarms", low=0, high=10_000, tune=False
    )
    compress: bool = parameter(
        False,
        "objectives that span decades count as on the compressed `min-max`; for `expected-gain`, "
        "so do any whose evaluated values have a long tail",
        tune=False,
    )
    rounds: int = parameter(
        0, "of 100 mutants of the best candidates", low=0, high=1000, tune=False
    )
    mutations: tuple[Mutation, ...] = parameter((DiscreteMutation,), "each makes a part of those")
    branches: float = parameter(
        0.3,
        "the share of points that must have a seldom active variable; less in the first 80",
        low=0,
        high=1,
    )
    widen: float = parameter(
        0.5,
        "the weight, in an expected gain, of the volume up to the worst values seen",
        low=0,
        high=1,
    )
    ranks: bool = parameter(
        True, "`sampled-gain` models the ranks of all values, not only in a long tail"
    )
    margin: Floats | None = state()
    rows: Indices | None = state()
    """Where the remembered points are among the run's evaluations."""
    known: Floats | None = state()
    """Remembered points that the run does not keep: a place in the cube, `f`, violation and `g`."""

    def unused_parameters(self) -> Mapping[str, str]:
        unused = dict.fromkeys(() if self.rounds else ("mutations", "branches"), "rounds is 0")
        if type(self.criterion) is PredictedGain:
            unused |= dict.fromkeys(("branches", "widen", "ranks"), 'criterion is "predicted-gain"')
        return unused

    def observe(self, evaluated: Observation, context: Context) -> None:
        if evaluated.rows is None:
            self.known = with_points(self.known, evaluated, context)
        else:
            self.rows = (
                evaluated.rows if self.rows is None else np.append(self.rows, evaluated.rows)
            )
        kept = worth_keeping(remembered(self.known, self.rows, context), self.points)
        outside = 0 if self.known is None else len(self.known)
        self.known = None if self.known is None else self.known[kept[kept < outside]]
        self.rows = None if self.rows is None else self.rows[kept[kept >= outside] - outside]
        if self.margin is not None and len(
            judged := evaluated.violation[evaluated.violation < np.inf]
        ):
            shortfall = _FEASIBLE_SHARE - np.mean(judged == 0)
            self.margin = (self.margin * 4**shortfall).clip(_MARGINS[0], _MARGINS[2])

    def choose(self, proposal: Proposal, context: Context, rng: Generator) -> Floats:
        count, known = self._batch(proposal), remembered(self.known, self.rows, context)
        taken = np.vstack([known.x, in_cube(proposal.snapped(proposal.waiting), context)])
        missing = min(self._first(proposal, context), self.points) - len(taken)
        if missing > 0 or np.count_nonzero(usable(known.f)) < 2:
            count = _rounded_up(missing, proposal.workers) if missing > 0 else count
            return proposal.x[
                farthest(in_cube(proposal.snapped(proposal.x), context), taken, count)
            ]
        remote = self._remote(count, taken, proposal, context, rng)
        if not (count := count - len(remote)):
            return remote
        exploring = min(rounded_at_random(self.explore * count, rng), count)
        with threads().limit(limits=1):  # the same sums anywhere, and no fight with the workers
            best = self._promising(count - exploring, known, taken, proposal, context, rng)
        others = self._exploring(count - len(best), known, proposal, context, rng)
        return np.vstack([best, others, remote])

    def _batch(self, proposal: Proposal) -> int:
        if self.batch != "auto":
            return self.batch
        usual = proposal.budget // self.batches if proposal.budget else _LARGEST_BATCH
        usual = min(max(usual, self.criterion.smallest_batch), _LARGEST_BATCH)
        return _rounded_up(usual, proposal.workers)

    def _first(self, proposal: Proposal, context: Context) -> int:
        if self.first != "auto":
            return self.first
        return min(max(2 * len(context.lower) + 1, 10), (proposal.budget or MAX_SWARM) // 3)

    def _promising(
        self,
        count: int,
        known: Observation,
        taken: Floats,
        proposal: Proposal,
        context: Context,
        rng: Generator,
    ) -> Floats:
        """Up to `count` points that the model expects to improve on the `taken` ones."""
        forecast, x = self._forecast(known, taken[len(known.x) :], context, rng), proposal.x
        choose, best = self._chooser(forecast, context, rng), best_of(known)
        if self.rehearsal:
            start = in_box(known.x[rng.permutation(best)[: context.swarm_size * 2 // 3]], context)
            found = proposal.rehearse(
                lambda x: forecast.estimate(in_cube(proposal.snapped(x), context)),
                start,
                self.rehearsal * context.swarm_size,
                rng,
            )
            x = np.vstack([x, found.x])
        if not self.rounds:
            return x[choose(in_cube(proposal.snapped(x), context), np.ones((count, len(x)), bool))]
        random = rng.uniform(context.lower, context.upper, (_MUTANTS, len(context.lower)))
        columns, free = self._branches(count, taken, random, context, rng)
        rows = np.r_[rng.choice(best, _MUTANTS), rng.choice(len(known.x), _MUTANTS // 3)]
        new = np.vstack([x, random, self._mutants(in_box(known.x[rows], context), context, rng)])
        x, units = new[:0], new[:0]
        for _ in range(self.rounds):
            new = proposal.allowed(new)
            fresh = in_cube(proposal.snapped(new), context)
            novel = distances(fresh, np.vstack([taken, units])).min(axis=1) > NEAREST
            if not novel.any():
                break
            x, units = np.vstack([x, new[novel]]), np.vstack([units, fresh[novel]])
            chosen = choose(units, (context.kinds.active(x)[:, columns] | free).T)
            x, units = x[chosen], units[chosen]
            new = self._mutants(x[rng.choice(len(x), _MUTANTS)], context, rng) if len(x) else new
        return x[:count]

    def _forecast(
        self, known: Observation, waiting: Floats, context: Context, rng: Generator
    ) -> Forecast:
        if self.margin is None:
            self.margin = np.array(_MARGINS[1])
        fit = partial(
            fitted_by, self.model, context.kinds if self.criterion.uncertain else None, rng
        )
        surrogate = Surrogate(fit, known, float(self.margin), self.compress)
        chances = partial(chances_of, self.model, known, self.ranks, context.kinds, rng)
        answers = surrogate.estimate, surrogate.posterior, surrogate.scaled, chances
        return Forecast(known, waiting, *answers, self.compress, self.widen)

    def _chooser(self, forecast: Forecast, context: Context, rng: Generator) -> Chooser:
        choose = self.criterion.chooser(forecast, context, rng)

        def checked(units: Floats, suited: Mask) -> Indices:
            if not np.size(rows := choose(units, suited)):
                return np.empty(0, np.intp)
            return contracts.rows(self.criterion, rows, None, len(units))[: len(suited)]

        return checked

    def _branches(
        self, count: int, taken: Floats, random: Floats, context: Context, rng: Generator
    ) -> tuple[Indices, Mask]:
        """For each place in a batch, a column that must be active, unless the place is free."""
        visited, usual = context.kinds.active(in_box(taken, context)), context.kinds.active(random)
        columns = np.unique(np.vstack([visited, usual]), axis=1, return_index=True)[1]
        odds = ((usual.mean(axis=0) + 1e-3) ** 1.5 / (visited.sum(axis=0) + 1) ** 2)[columns]
        free = rng.random(count) >= self.branches * _settled(taken)
        places = max(count, _PARENTS)
        drawn = rng.choice(columns, count, p=odds / odds.sum())
        return np.resize(drawn, places), np.resize(free, places)

    def _mutants(self, x: Floats, context: Context, rng: Generator) -> Floats:
        """Inactive variables are drawn anew, for the mutant in which they become active."""
        x = np.where(context.kinds.active(x), x, rng.uniform(context.lower, context.upper, x.shape))
        parts = zip(self.mutations, np.array_split(x, len(self.mutations)), strict=True)
        mutants = [calls.mutants_from(rule, part, context, rng) for rule, part in parts]
        return np.vstack(mutants).clip(context.lower, context.upper)

    def _remote(
        self, count: int, taken: Floats, proposal: Proposal, context: Context, rng: Generator
    ) -> Floats:
        """Its share of `count` points, each the farthest of a random sample."""
        share = self.remote * _settled(taken)
        if not share or not (count := min(rounded_at_random(share * count, rng), count)):
            return proposal.x[:0]
        units = rng.uniform(-_OVERSHOOT, 1 + _OVERSHOOT, (_MUTANTS, len(context.lower)))
        x = proposal.allowed(in_box(units, context).clip(context.lower, context.upper))
        return x[farthest(in_cube(proposal.snapped(x), context), taken, count)]

    def _exploring(
        self, count: int, known: Observation, proposal: Proposal, context: Context, rng: Generator
    ) -> Floats:
        """Proposed points, and for those that lack, mutants of the best."""
        proposed = proposal.x[
            rng.permutation(len(proposal.x))[: rng.binomial(count, 1 - self.mutants)]
        ]
        parents = in_box(known.x[rng.choice(best_of(known), count - len(proposed))], context)
        rate = min(2 / len(context.lower), 1.0)
        return np.vstack([proposed, mutated(parents, context.lower, context.upper, rng, 2.0, rate)])


def _with_default(name: str, default: object) -> Any:
    """`ModelScreen`'s parameter, with another default."""
    declared = attrs.fields_dict(ModelScreen)[name].metadata["parameter"]
    return parameter(**declared | {"default": default})


@attrs.define
class ImprovementScreen(ModelScreen):
    """The `model` screen with other defaults, for conditional variables and permutations."""

    name = "improvement"
    depends_on = ()

    model: Model = _with_default("model", GaussianProcessModel)
    criterion: Criterion = _with_default("criterion", SampledGain)
    rehearsal: int = _with_default("rehearsal", 0)
    rounds: int = _with_default("rounds", 4)

    def _first(self, proposal: Proposal, context: Context) -> int:
        usual = super()._first(proposal, context)
        if self.first != "auto" or context.kinds.active(proposal.x).all():
            return usual
        return min(usual, max((proposal.budget or 0) // 10, 10))


def _settled(taken: Floats) -> float:
    return min(len(taken) / _SETTLED, 1)


def _rounded_up(count: int, step: int) -> int:
    return math.ceil(count / step) * step
