"""Warnings for settings that cannot have any effect."""

import sys
import warnings

import numpy as np
import pytest

import swarmkit
from swarmkit import RecipeWarning, load_plugin, load_recipe
from swarmkit.plugin import Boundary, Context, Population, Swarm, Velocity, registered
from swarmkit.recipe.dependencies import unused_parts
from swarmkit.registry.registry import registry
from swarmkit.testing.scenarios import SCENARIOS

PORTFOLIO = {"search.use": "portfolio"}


@pytest.mark.parametrize(
    ("recipe", "overrides", "message"),
    [
        ("nsga3", {"leader.use": "bfe"}, 'leader has no effect, as velocity is "none"'),
        ("nsga3", {"mutation.use": "polynomial"}, "mutation has no effect"),
        ("nsga3", {"archive.with_memory": True}, "archive.with_memory has no effect"),
        ("nsga3", {"survival.use": "select"}, "does not breed from the swarm"),
        ("default", {"memory.use": "pbi"}, '"differential" reads no personal best'),
        ("default", {"boundary.velocity": "zero"}, "does not read the previous velocity"),
        ("hglss", {"screen.use": "model", "screen.widen": 0}, 'criterion is "predicted-gain"'),
        ("hglss", {"screen.use": "model", "screen.mutations.0.use": "polynomial"}, "rounds is 0"),
        ("hglss", {"directions.divisions": [4]}, "no component reads the lines"),
        ("hglss", {"search.rounds": 2}, 'search is "none"'),
        ("hglss", {"swarm.even": True}, 'swarm.size is not "auto"'),
        ("hglss", {"leader.rho": 0, "leader.explore.top": 1}, "leader.explore has no effect"),
        ("nmpso", PORTFOLIO | {"search.members.1.rounds": 2}, "only that of [search] itself"),
        ("nmpso", PORTFOLIO | {"search.decay": 0.5}, "adaptive is false"),
        ("nmpso", PORTFOLIO | {"search.weights": [0, 1], "search.members.0.eta": 1}, "weight is 0"),
        ("nmpso", {"survival.use": "select", "survival.rule.size": 5}, "survival.rule.size has no"),
    ],
)
def test_a_setting_without_effect_is_named_with_the_reason(recipe, overrides, message):
    (found,) = load_recipe(recipe, overrides).unused_settings()
    assert found.startswith("overrides: ")
    assert message in found


@pytest.mark.parametrize(
    ("recipe", "overrides"),
    [
        ("nmpso", {"velocity.use": "none"}),  # the inherited leader is not the user's doing
        ("rmaopso", {"swarm.size": 50}),
        ("hglss", {"leader.rho": 0}),
        ("nsga3", {"leader.use": "bfe", "velocity.use": "standard"}),
        ("nsga3", {"survival.use": "select", "search.breed_from": "both"}),
        ("default", {"memory.use": "pbi", "archive.with_memory": True}),
        ("default", {"memory.use": "pbi", "velocity.use": "portfolio"}),
        ("nmpso", {"directions.divisions": [4]}),  # it sets the swarm's size
    ],
)
def test_nothing_else_is(recipe, overrides):
    assert load_recipe(recipe, overrides).unused_settings() == []
    assert load_recipe(recipe).with_overrides(overrides).unused_settings() == []


def test_what_only_goes_back_to_its_default_is_not_called_the_users_setting():
    problem, overrides = swarmkit.benchmark("zdt1", variables=3), {"screen.use": "model"}
    with pytest.warns(RecipeWarning, match="screen.use also changes") as caught:
        swarmkit.Optimizer(problem, "surrogate", evaluations=50, overrides=overrides)
    assert len(caught) == 1


def test_a_condition_that_a_run_does_not_meet_does_not_name_what_a_handover_changes():
    blocks = [{"objectives": 3, "leader": {"use": "bfe"}}, {"objectives": 5, "recipe": "nsga3"}]
    recipe = load_recipe({"extends": "hglss", "when": blocks})
    assert recipe.for_run(objectives=5).unused_settings() == []


def test_a_later_layer_can_put_a_setting_to_use_or_replace_it():
    idle = load_recipe({"extends": "nsga3", "leader": {"use": "bfe"}})
    assert len(idle.with_overrides({"search.eta": 3}).unused_settings()) == 1
    assert idle.with_overrides({"velocity.use": "standard"}).unused_settings() == []
    assert (
        idle.with_overrides({"leader.use": "random"}).unused_settings()[0].startswith("overrides")
    )


def test_a_subclass_may_read_more_than_its_base():
    load_plugin(type("Mine", (registered(Velocity, "differential"),), {"name": "mine"}))
    assert (
        load_recipe("default", {"velocity.use": "mine", "memory.use": "pbi"}).unused_settings()
        == []
    )


@pytest.mark.filterwarnings("error::swarmkit.RecipeWarning")
def test_no_registered_recipe_has_one(cli):
    checked = cli("check", *registry().recipes)
    assert (checked.code, checked.err) == (0, "")


def test_check_run_and_study_warn_and_go_on(cli, write):
    recipe = write("idle.toml", 'extends = "nsga3"\n[leader]\nuse = "bfe"')
    study = write("study.toml", 'recipes = ["idle.toml"]\nproblems = ["zdt1"]\nevaluations = 9')
    run = "run", recipe, "--problem", "zdt1", "--evaluations", 9
    for command in (("check", recipe), ("check", study), run, ("study", study, "--dry-run")):
        with warnings.catch_warnings(action="default"):
            done = cli(*command)
        assert done.code == 0
        assert done.err.count('idle.toml: leader has no effect, as velocity is "none"') == 1


def test_handling_constraints_has_no_effect_only_where_there_are_none(tmp_path):
    recipe = {"extends": "nmpso", "constraints": {"use": "epsilon"}}
    with pytest.warns(RecipeWarning, match="the problem has no constraints"):
        swarmkit.optimize(swarmkit.benchmark("zdt1"), recipe, evaluations=9)
    with warnings.catch_warnings(action="error"):
        swarmkit.optimize(swarmkit.benchmark("mw3"), recipe, evaluations=9)
        plan = {"recipes": [recipe], "problems": ["zdt1", "mw3"], "evaluations": 9, "seeds": 1}
        assert len(swarmkit.study(plan, tmp_path, report=False).runs) == 2


CLAIMANTS = [
    kind
    for catalogue in registry().components.values()
    for kind in catalogue.values()
    if kind.active and kind.depends_on is not None
]
READS = {
    Context: {"directions": "directions", "swarm": "survival"},
    Population: {"normalized": "normalizer", "association": "directions"},
    Swarm: {"leader": "leader", "leader_rows": "leader", "velocity": "boundary"}
    | dict.fromkeys(("best", "bests", "age"), "memory"),
}


@pytest.mark.parametrize("kind", CLAIMANTS, ids=lambda kind: f"{kind.slot}-{kind.name}")
def test_a_component_reads_no_slot_that_it_does_not_name(kind, monkeypatch):
    """Each read is put down to the innermost component that is running."""
    component, read = kind(), set()

    def spy(slots):
        def attribute(thing, name):
            frame = sys._getframe(1) if name in slots else None
            while frame and not isinstance(frame.f_locals.get("self"), swarmkit.plugin.Component):
                frame = frame.f_back
            if frame and frame.f_locals["self"] is tested:
                read.add(slots[name])
            return object.__getattribute__(thing, name)

        return attribute

    scenario = SCENARIOS[0]
    loop = scenario.loop([component])
    parts = (part for _, part in loop.algorithm.components())
    tested = getattr(loop.algorithm, kind.slot, None) or next(p for p in parts if type(p) is kind)
    for owner, slots in READS.items():
        monkeypatch.setattr(owner, "__getattribute__", spy(slots))
    for _ in range(5):
        loop.tell(scenario.evaluate(x := loop.ask().x)[0], np.ones(len(x)) * (x[:, 0] > 0.8))
    assert read <= {*kind.depends_on, kind.slot}


def test_a_boundary_without_a_rule_for_the_velocity_has_none_to_report():
    class Wrapping(Boundary):
        name = "wrapping"

        def repair(self, x, velocity, context, rng):
            return context.lower + (x - context.lower) % (context.upper - context.lower), velocity

    load_plugin(Wrapping)
    recipe = load_recipe("default", {"boundary.use": "wrapping"})
    assert "boundary.velocity" not in unused_parts(recipe.build())
    assert "boundary.velocity" in unused_parts(load_recipe("default").build())
