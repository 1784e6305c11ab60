"""Dai, Wang and Ye's MPSO/D, which keeps one solution in the subregion of each reference line."""

import functools
from typing import Any

import attrs
import numpy as np
from numpy.random import Generator

from swarmkit.plugin import (
    Archive,
    Attachment,
    Candidates,
    Coefficient,
    Context,
    Floats,
    Indices,
    Leader,
    Population,
    Search,
    Survival,
    Swarm,
    Velocity,
    attachment,
    crowding_distances,
    parameter,
    pareto_ranks,
)
from swarmkit_rivals.choices import at_most, least_of_each, tournament
from swarmkit_rivals.lines import Neighbourly

_LENGTH_POWER = 1.2  # this power of a point's length is the discount on its projection on a line


def _merit(along: Floats, discount: Floats) -> Floats:
    """Larger is better: mostly the cosine to the line, and a little the nearness to the ideal."""
    if discount.all():
        return along / discount
    return np.divide(along, discount, out=np.full_like(along, np.inf), where=discount > 0)


def _champions(population: Population) -> Indices:
    """For each line with rows, in order, the one with most merit that none there dominates."""
    line, along, across = population.association
    cost = -_merit(along, np.hypot(along, across) ** _LENGTH_POWER)
    if len(rivals := (np.bincount(line).take(line) > 1).nonzero()[0]):
        own = line.take(rivals)[:, None]  # as two more objectives, so that no row beats another's
        apart = np.concatenate([population.f.take(rivals, 0), own, -own], axis=1)
        cost[rivals[pareto_ranks(apart) > 0]] = np.inf
    return least_of_each(line, cost)


@functools.lru_cache(maxsize=1)  # the leader and the velocity ask about the same archive
def _holders(population: Population, lines: int) -> Indices:
    """A row for each line: its champion, or else one of the other rows, the last ones first."""
    champions, holders = _champions(population), np.full(lines, -1)
    holders[population.association.line[champions]] = champions
    if empty := lines - len(champions):
        others = np.bincount(champions, minlength=len(population)) == 0
        stand_ins = np.concatenate([others.nonzero()[0][::-1], champions])
        holders[holders < 0] = stand_ins.take(np.arange(empty), mode="wrap")
    return holders


@attrs.define
class SubregionArchive(Archive):
    """Keeps one candidate for each reference line: the non-dominated one that lies most nearly
    along it (MPSO/D).

    A line chooses from its subregion, the candidates that are nearest to it. The newest of the
    other candidates stand in on the lines that have none.
    """

    name = "mpsod-subregions"
    depends_on = ("normalizer", "directions")

    def select(self, pool: Population, members: int, context: Context, rng: Generator) -> Indices:
        lines = len(context.directions)
        if len(pool) < lines:
            return at_most(np.arange(len(pool)), context.capacity, rng)
        return at_most(_holders(pool, lines), context.capacity, rng)


@attrs.define
class CrowdingTournamentSurvival(Survival):
    """Each place in the next swarm goes to the less crowded of two random archive members, by
    crowding distance (MPSO/D).
    """

    name = "mpsod-tournament"
    depends_on = ()

    def survive(self, candidates: Candidates, context: Context, rng: Generator) -> Population:
        archive = context.archive
        return archive[tournament(-crowding_distances(archive.f), context.swarm_size, rng)]


@attrs.define
class NeighbourhoodLeader(Neighbourly, Leader):
    """The best archive member on the reference lines around the particle's own (MPSO/D).

    The best lies most nearly along the mean direction of those lines, with a slight preference for
    members near the ideal point.
    """

    name = "mpsod-neighbourhood"
    depends_on = ("normalizer", "directions")

    def choose(
        self, particles: Population, archive: Population, context: Context, rng: Generator
    ) -> Indices:
        lines, z, count = context.directions, archive.normalized, len(particles)
        discount = np.linalg.norm(z, axis=1) ** _LENGTH_POWER
        near = self._neighbourhoods(count, len(lines), context)
        rivals = _holders(archive, len(lines)).take(near)
        along = np.einsum("ijk,ik->ij", z.take(rivals, 0), lines.take(near.T, 0).mean(axis=0))
        local = rivals[np.arange(count), _merit(along, discount.take(rivals)).argmax(axis=1)]
        overall = _merit(z @ lines.mean(axis=0), discount).argmax()
        return np.where(rng.random(count) < self.locality, local, overall)


def _pull(towards: str) -> Any:
    return parameter(2.0, f"the pull {towards}", low=0, high=10, tune=(0.0, 2.5))


@attrs.define
class NeighbourVelocity(Neighbourly, Velocity):
    """At random, either the standard step with a neighbour as personal best, or a step of
    differential evolution (MPSO/D).

    The neighbour is a random archive member on the reference lines around the particle's own. The
    standard step leaves out any variable that it would take out of bounds. The differential step is
    `F (leader - neighbour)` in some variables, and leaves the velocity as it is.
    """

    name = "mpsod"
    depends_on = ("leader", "normalizer", "directions")

    chance: float = parameter(0.5, "the chance of the standard step", low=0, high=1)
    inertia: Coefficient = parameter(
        Coefficient.linear(0.9, 0.1),
        "w, the share of velocity kept",
        low=0,
        high=2,
        tune=(0.0, 0.9),
    )
    cognitive: float = _pull("c1 to the neighbour")
    social: float = _pull("c2 to the leader")
    factor: float = parameter(0.5, "F, the share of the difference", low=0, high=2, tune=(0.1, 1.0))
    rate: float = parameter(0.5, "CR, the chance that it moves a variable", low=0, high=1)
    momentum: Attachment = attachment()
    """The velocity of the equation, which differs from the step that the particle took."""

    def step(self, swarm: Swarm, context: Context, rng: Generator) -> Floats:
        x, count = swarm.position, len(swarm.position)
        neighbour = swarm.archive.x.take(self._neighbour_rows(swarm, context, rng), 0)
        before = self.momentum.of(swarm.particles, np.zeros_like(x))
        own, social, coin = rng.random((3, count, 1))
        after = self.inertia.draw(count, context.progress, rng)[:, None] * before
        after += self.cognitive * own * (neighbour - x) + self.social * social * (swarm.leader - x)
        self.momentum.give(np.where(flies := coin < self.chance, after, before))

        landing = x + after
        inside = (context.lower <= landing) & (landing <= context.upper)
        crossed = rng.random(x.shape) < self.rate
        return np.where(flies, inside * after, crossed * self.factor * (swarm.leader - neighbour))

    def _neighbour_rows(self, swarm: Swarm, context: Context, rng: Generator) -> Indices:
        count, lines = len(swarm.position), len(context.directions)
        near = self._neighbourhoods(count, lines, context)
        local = near[np.arange(count), rng.integers(near.shape[1], size=count)]
        line = np.where(rng.random(count) < self.locality, local, rng.integers(lines, size=count))
        return _holders(swarm.archive, lines)[line]


@attrs.define
class RefillSearch(Search):
    """Proposes uniformly random points: one for each reference line that no archive member is
    nearest to, and at least one (MPSO/D).
    """

    name = "mpsod-refill"
    depends_on = ("normalizer", "directions")

    def propose(self, archive: Population, context: Context, rng: Generator) -> Floats:
        empty = len(context.directions) - int(
            np.count_nonzero(np.bincount(archive.association.line))
        )
        count = min(max(empty, 1), context.capacity)
        return rng.uniform(context.lower, context.upper, (count, len(context.lower)))
