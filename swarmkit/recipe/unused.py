"""Finding what a recipe's files and overrides set to no effect, or change without saying so.

A setting is reported only if it had no effect from the moment that it was made. So switching the
flight off in a recipe that inherits a leader is no fault, but naming a leader after that is.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from swarmkit.recipe import differences, layers, overlay
from swarmkit.recipe.cases import Resolved, in_force
from swarmkit.recipe.conditions import Condition, Facts
from swarmkit.recipe.dependencies import reason_for, unused_parts
from swarmkit.recipe.faults import Faults
from swarmkit.recipe.fields import Table, build_algorithm

Tables = dict[str, Table]


class RecipeWarning(UserWarning):
    """A recipe or an override sets something to no effect, or changes more than it says."""


class Revision(NamedTuple):
    """One layer of a recipe, as the resolved tables before and after it."""

    source: str
    before: Resolved
    after: Resolved
    conditional: tuple[str, ...]
    """The paths that it sets, but that only a component under a condition has."""
    document: Table

    @property
    def has_conditions(self) -> bool:
        return self.before.conditional or self.after.conditional

    @property
    def blocks(self) -> tuple[Table, ...]:
        """The layer's own tables, and those of each of its conditions."""
        return self.document, *self.document.get("when", ())

    def names(self, path: str) -> bool:
        """Whether the layer sets that path, a part of it, or something that it is a part of."""
        said = (f"{each}." for table in self.blocks for each, _ in _settings("", table))
        return any(each.startswith(f"{path}.") or f"{path}.".startswith(each) for each in said)

    def given(self, facts: Facts) -> "Revision":
        blocks = self.document.get("when", ())
        blocks = [each for each in blocks if Condition.read(each, Faults("")).given(facts)]
        return self._replace(
            before=self.before.given(facts),
            after=self.after.given(facts),
            document=self.document | {"when": blocks},
        )


def revisions(stack: Sequence[layers.Layer], by_layer: Sequence[Resolved]) -> tuple[Revision, ...]:
    """Those that the user made: an installed recipe is its author's concern."""
    return tuple(
        Revision(each.source, before, after, tuple(_conditional(each, before)), each.plain)
        for each, before, after in zip(stack, by_layer, by_layer[1:], strict=False)
        if not each.installed and _sizeless(before) != _sizeless(after)
    )


def _conditional(layer: layers.Layer, before: Resolved) -> Iterator[str]:
    for key, cases in before.cases.items():
        yield from overlay.conditional_settings(cases, key, layer.document.get(key))


def _sizeless(resolved: Resolved) -> dict[str, Any]:
    """The swarm's size always has an effect, and is the commonest override by far."""
    swarm = [case.table | {"size": None} for case in resolved.cases["swarm"]]
    return {**resolved.cases, "swarm": swarm}


def side_effects(history: Sequence[Revision]) -> Iterator[str]:
    """A message for each table in which a layer changes what it does not name, for some run."""
    for revision in history:
        source, before, after, *_ = revision
        if any("recipe" in each for each in revision.document.get("when", ())):
            continue  # which asks for every table
        for key, cases in after.cases.items():
            said = [each[key] for each in revision.blocks if key in each]
            if found := overlay.side_effects(key, before.cases[key], cases, said):
                cause = ", ".join(f"{key}.{name}" for each in said for name in each) or "this"
                what = found[0] + ", and more" * (len(set(found)) > 1)
                yield f"{source}: {cause} also changes {what}. If you mean that, set it too."


def unmet(history: Sequence[Revision], resolved: Resolved) -> Iterator[str]:
    """A message for each setting of a component that no run gets, whichever conditions it meets."""
    sources = {path: each.source for each in history for path in each.conditional}
    for path, source in sources.items():
        cases = in_force(resolved.cases[key := path.partition(".")[0]])
        standing = (each for case in cases for each, _ in _settings(f"{key}.", case.table))
        if not any(f"{each}.".startswith(f"{path}.") for each in standing):
            yield f"{source}: {path} has no effect, as its [[when]] does not apply."


def messages(history: Sequence[Revision], resolved: Resolved, **problem: bool) -> list[str]:
    """Those that hold whichever conditions a run meets. `problem` is for `unused_parts`."""
    common: list[str] | None = None
    for facts in resolved.examples():
        past = [revision.given(facts) for revision in history]
        found = _messages(past, resolved.given(facts).tables, problem)
        if not (common := [each for each in found if common is None or each in common]):
            break
    return common or []


def _messages(history: Sequence[Revision], tables: Tables, problem: dict[str, bool]) -> list[str]:
    """One for each part that `history` changed and that is unused, both then and in `tables`."""

    def unused_in(tables: Tables) -> dict[str, str]:
        algorithm = build_algorithm(tables, Faults(""))
        return {} if algorithm is None else unused_parts(algorithm, **problem)

    final, standing, found = unused_in(tables), dict(_settings("", tables)), {}
    for revision in history:
        source, after = revision.source, revision.after.tables
        made = _settings("", differences.difference(after, revision.before.tables))
        kept = (path for path, value in made if standing.get(path) == value)
        idle = [path for path in kept if reason_for(path, final) and revision.names(path)]
        then = unused_in(after) if idle and after != tables else final
        for path in (path for path in idle if reason_for(path, then)):
            part = min((each for each in final if f"{path}.".startswith(f"{each}.")), key=len)
            found[part] = f"{source}: {part} has no effect, as {final[part]}."
    return list(found.values())


def _settings(prefix: str, tables: Any) -> Iterator[tuple[str, Any]]:
    """Each value within tables and lists of tables, with its dotted path."""
    for key, value in tables.items() if isinstance(tables, Mapping) else enumerate(tables):
        is_members = isinstance(value, list) and value and isinstance(value[0], Mapping)
        if isinstance(value, Mapping) or is_members:
            yield from _settings(f"{prefix}{key}.", value)
        else:
            yield f"{prefix}{key}", value
