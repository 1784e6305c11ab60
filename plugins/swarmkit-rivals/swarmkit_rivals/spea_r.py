"""Jiang and Yang's SPEA/R, which applies SPEA2's strength within the subregion of each line."""

import attrs
import numpy as np
from numpy.random import Generator

from swarmkit.plugin import Archive, Context, Indices, Leader, Population, parameter
from swarmkit_rivals.choices import places_in_groups
from swarmkit_rivals.lines import gaps
from swarmkit_rivals.spea2 import dominating_pairs, raw_fitness


@attrs.define
class LocalStrengthArchive(Archive):
    """Keeps the fittest candidate of each reference line, then the second of each, and so on
    (SPEA/R).

    A candidate's strength is the number of others that it dominates. Its fitness, of which less is
    better, sums the strengths of its dominators on its line, a density that grows with its angle to
    the line, and unless it is alone there, the strengths of all its dominators.
    """

    name = "spea-r"
    depends_on = ("normalizer", "directions")

    def select(self, pool: Population, members: int, context: Context, rng: Generator) -> Indices:
        line, along, across = pool.association
        winners, losers = dominating_pairs(pool)
        local = line.take(winners) == line.take(losers)
        angle = np.arctan2(across, np.abs(along))
        fitness = angle / (angle + gaps(context).max())
        fitness += raw_fitness(winners[local], losers[local], len(pool))
        fitness += raw_fitness(winners, losers, len(pool)) * (np.bincount(line).take(line) > 1)
        return np.lexsort((fitness, places_in_groups(line, fitness)))[: context.capacity]


@attrs.define
class RestrictedMatingLeader(Leader):
    """Of a few random members, the nearest in the objectives' own units that lies elsewhere."""

    name = "nearest-of-few"
    depends_on = ()

    among: int = parameter(20, "how many members are drawn", low=1, high=1000, tune=(2, 40))

    def choose(
        self, particles: Population, archive: Population, context: Context, rng: Generator
    ) -> Indices:
        drawn = rng.integers(len(archive), size=(len(particles), self.among))
        offsets = archive.f.take(drawn, 0)
        offsets -= particles.f[:, None].repeat(self.among, axis=1)  # quicker than broadcasting
        squares = np.einsum("ijk,ijk->ij", offsets, offsets)
        return drawn[np.arange(len(drawn)), np.where(squares > 0, squares, np.inf).argmin(axis=1)]
