"""Searching each group of interacting variables by itself."""

import contextlib
import math

import attrs
from numpy.random import Generator

from swarmkit.components.probing.analysis import interacting
from swarmkit.components.probing.cma import CmaDescent
from swarmkit.slots.bases import Descent
from swarmkit.slots.parameters import parameter
from swarmkit.slots.probing import Probing, SpentError, Subproblem

_USUAL = 10  # variables in a group


@attrs.define
class GroupsDescent(Descent):
    """Cooperative coevolution: another descent on each group of interacting variables in turn.

    The groups come from Sun, Kirley and Halgamuge's recursive differential grouping, which costs up
    to 40 evaluations for each variable, once in a run. Variables that interact with none are left.
    """

    name = "groups"
    depends_on = ()

    descent: Descent = parameter(CmaDescent, "searches one group")
    least: int = parameter(
        150,
        "evaluations for each variable, without which it does nothing; groups of under 10 need "
        "fewer, in proportion",
        low=0,
        high=10**6,
        tune=False,
    )

    def minimize(self, task: Subproblem, rng: Generator) -> Probing[None]:
        share = task.left / max(self.least * len(task.x), 1)
        largest = _USUAL * share if share < 1 else math.inf
        if task.groups is None and largest >= 2:
            task.groups = yield from interacting(task, rng, largest)
        if not task.groups or max(map(len, task.groups)) > largest:
            return
        waiting = sum(map(len, task.groups))
        for group in task.groups:
            part = task.part(group, task.left * len(group) / waiting)
            waiting -= len(group)
            with contextlib.suppress(SpentError):
                yield from self.descent.minimize(part, rng)
