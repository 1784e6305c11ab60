"""No override changes more than it says without a warning."""

import warnings

import pytest

import swarmkit
from swarmkit import RecipeWarning, load_recipe

pytestmark = pytest.mark.filterwarnings("error::swarmkit.RecipeWarning")

ETA = {"search.eta": 22}
SWAP = 'search.eta also changes search.use from "portfolio" to "sbx"'
SIZED = {"extends": "nmpso", "swarm": {"size": 4}, "archive": {"size": 12}}
TERMS = {"problems": ["zdt1"], "evaluations": 24, "seeds": 1, "scoring": {"points": 10}}


def test_a_parameter_that_swaps_the_search_still_runs_and_says_so():
    terms = {"problem": swarmkit.benchmark("zdt1"), "recipe": "default", "evaluations": 120}
    with pytest.warns(RecipeWarning, match=SWAP):
        swapped = swarmkit.optimize(**terms, overrides=ETA)
    with pytest.warns(RecipeWarning, match=SWAP):
        swarmkit.Optimizer(**terms, overrides=ETA)
    named = swarmkit.optimize(**terms, overrides=ETA | {"search.use": "sbx"})
    assert swapped.tables == named.tables
    assert swapped.tables["search"]["eta"] == 22


@pytest.mark.parametrize("objectives", [3, 5])
def test_a_handover_is_no_side_effect_whether_or_not_the_run_is_handed_on(objectives):
    recipe = load_recipe({"extends": "default", "when": [{"objectives": 5, "recipe": "hglss"}]})
    assert recipe.for_run(objectives=objectives).side_effects() == []


@pytest.mark.parametrize(
    ("recipe", "overrides", "change"),
    [
        ("default", {"search.mate.top": 0.3}, 'search.use from "portfolio" to "sbx"'),
        ("default", {"search.use": "portfolio"}, "search.rounds from 7 to 1, and more"),
        ("default", {"archive.use": "hypervolume"}, "archive.anchors from true to false"),
        (SIZED, {"archive.use": "sde"}, 'archive.size from 12 to "swarm"'),
        (
            {"extends": "nmpso", "when": [{"constrained": True, "velocity": {"use": "none"}}]},
            {"search.use": "none"},
            'velocity.use from "none" to "three-term"',
        ),
    ],
)
def test_other_side_effects_are_named(recipe, overrides, change):
    (message,) = load_recipe(recipe, overrides).side_effects()
    assert change in message


@pytest.mark.parametrize(
    "overrides",
    [
        {"search.rounds": 2, "search.members.1.eta": 3},
        {"search.members": [{"use": "sbx"}], "search.weights": [1]},
        {"search.use": "none", "archive.use": "bfe"},
        {"velocity.rate": {"linear": [0, 1]}},
    ],
)
def test_what_is_asked_for_is_none(overrides):
    assert load_recipe("default", overrides).side_effects() == []


def test_a_written_recipe_names_its_swap(write):
    swapped = load_recipe("default", ETA)
    written = load_recipe(write("mine.toml", swapped.to_toml(parent="default")))
    assert written.side_effects() == []
    assert written.for_run(objectives=3).tables == swapped.for_run(objectives=3).tables


STUDY = 'problems = ["zdt1"]\nevaluations = 9\n'


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("run default --set search.eta=22 --problem zdt1 --evaluations 9", ""),
        ("check a.toml", 'extends = "default"\nsearch.eta = 22'),
        ("check a.toml", STUDY + 'recipes = ["default"]\nvary = { "search.eta" = [5, 22] }'),
        ("study a.toml --dry-run", STUDY + 'recipes = ["default"]\noverrides.search.eta = 22'),
        ("check a.toml", STUDY + "candidates = 2\noverrides.search.eta = 22"),
        ("ablate default a.toml --dry-run", 'extends = "default"\nsearch.eta = 22'),
    ],
)
def test_every_command_warns_of_the_swap(cli, write, monkeypatch, command, text):
    monkeypatch.setattr(swarmkit.Result, "plot", lambda *_, **__: None)
    write("a.toml", text)
    with warnings.catch_warnings(action="default"):
        done = cli(*command.split())
    assert (done.code, done.err.count(SWAP)) == (0, 1), done.err


def test_a_study_says_which_sizes_it_replaces_and_who_is_then_identical(tmp_path):
    plan = TERMS | {"recipes": ["nmpso"], "variants": [{"label": "mine", "recipe": SIZED}]}
    with pytest.warns(RecipeWarning) as caught:
        swarmkit.study(plan, tmp_path, size=8, report=False)
    swarm, archive, twins = (str(each.message) for each in caught)
    assert swarm.startswith("In mine: size replaces its swarm.size of 4.")
    assert archive.startswith("In mine: size replaces its archive.size of 12.")
    assert "identical, and make the same runs: nmpso = mine." in twins


def test_sizes_that_are_kept_or_only_inherited_are_not_mentioned(tmp_path):
    kept = {"label": "mine", "recipe": SIZED, "overrides": {"swarm.size": 4, "archive.size": 12}}
    plan = TERMS | {"recipes": ["nmpso", "hglss"], "variants": [kept]}
    assert len(swarmkit.study(plan, tmp_path, size=8, report=False).runs) == 3


def test_an_ablation_says_which_swap_its_overrides_undo(tmp_path):
    end = {"extends": "nmpso", "leader": {"top": 0.5}, "search": {"eta": 5}}
    terms = TERMS | {"size": 8, "overrides": {"search.eta": 9}}
    with pytest.warns(RecipeWarning, match=r"identical.* nmpso = nmpso\+search"):
        swarmkit.ablate("nmpso", end, out=tmp_path, report=False, **terms)
