"""Tian, Zheng, Zhang and Jin's LMOCSO, in which the loser of each pair learns from the winner."""

import attrs
import numpy as np
from numpy.random import Generator

from swarmkit.plugin import (
    Attachment,
    Context,
    Floats,
    Indices,
    Leader,
    Population,
    Swarm,
    Velocity,
    attachment,
    least_distances,
    parameter,
)
from swarmkit_rivals.choices import unit_range


@attrs.define
class PairCompetitionLeader(Leader):
    """Archive members compete in random pairs, and the winner of each pair leads (LMOCSO).

    The winner has the larger shifted distance to its nearest neighbour. That distance counts only
    the objectives in which the neighbour is worse. Each particle follows the winner of the pair
    that holds the member in its own row. Where the swarm is the archive, that is its own pair, and
    a winner follows itself.
    """

    name = "lmocso-competition"
    depends_on = ()

    def choose(
        self, particles: Population, archive: Population, context: Context, rng: Generator
    ) -> Indices:
        fitness = least_distances(unit_range(archive.f, archive.f), shifted=True)
        shuffled, half = rng.permutation(len(archive)), len(archive) // 2
        first, second = shuffled[:half], shuffled[half : 2 * half]
        winners = np.arange(len(archive))  # the odd one out has no one to learn from
        winners[first] = winners[second] = np.where(
            fitness[first] >= fitness[second], first, second
        )
        return winners.take(np.arange(len(particles)), mode="wrap")


@attrs.define
class LoserVelocity(Velocity):
    """A step in which the loser of a competition learns from the winner, its leader (LMOCSO).

    The velocity becomes `r1 v + r2 (leader - x)`, with r1 and r2 drawn from 0 to 1 for each
    particle. The step is that velocity, plus r1 times its change. A particle that is its own leader
    stands still, and keeps its velocity for when it next loses.
    """

    name = "lmocso"
    depends_on = ("leader",)

    accelerate: bool = parameter(True, "add the change of the velocity to the step")
    momentum: Attachment = attachment()
    """The velocity of the equation, which differs from the step that the particle took."""

    def step(self, swarm: Swarm, context: Context, rng: Generator) -> Floats:
        before = self.momentum.of(swarm.particles, np.zeros_like(swarm.position))
        inertia, pull = rng.random((2, len(before), 1))
        towards = swarm.leader - swarm.position
        loses = towards.any(axis=1, keepdims=True)
        after = np.where(loses, inertia * before + pull * towards, before)
        self.momentum.give(after)
        return loses * (after + self.accelerate * inertia * (after - before))
