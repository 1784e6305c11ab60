import json

import attrs
import numpy as np
import pytest

import swarmkit
from swarmkit import InputError, Optimizer, optimize
from swarmkit.plugin import Focus, Region
from swarmkit.testing import check_component

SMALL = {"swarm.size": 20}


def line(x):
    """The front is cost = yield, from 0 to 1."""
    return np.c_[x[:, 0], x[:, 0] - x[:, 1]]


def trade(function=line, **more):
    bounds = [(0, 1)] * 2
    names = ["cost", "yield"]
    return swarmkit.Problem(function, bounds, names, maximize=["yield"], vectorized=True, **more)


def run(goals, recipe="default", problem=None, **more):
    more = {"evaluations": 1200, "seed": 1, "overrides": SMALL} | more
    return optimize(problem or trade(), recipe, goals=goals, **more)


def step(optimizer, until):
    while not optimizer.done and optimizer.evaluations < until:
        optimizer.tell(line(optimizer.ask()))
    return optimizer


def extent(result):
    return pytest.approx((result.f[:, 0].min(), result.f[:, 0].max()), abs=0.03)


@pytest.mark.parametrize("recipe", ["default", "nmpso", "nsga3"])
def test_the_search_concentrates_on_goals_that_can_be_met(recipe):
    result = run({"cost": 0.4, "yield": 0.3}, recipe)
    assert (result.goals, result.goals_met) == ({"cost": 0.4, "yield": 0.3}, True)
    assert result.meets_goals.all()
    assert len(result) >= 15  # without goals, 2 of the 20 would be there
    assert extent(result) == (0.3, 0.4)
    assert f"goals met by {len(result)} of" in repr(result)
    assert "at least 0.3" in result._repr_html_()


def test_the_surrogate_concentrates_too():
    result = run([0.4, 0.3], "surrogate", evaluations=40, overrides=SMALL | {"screen.rehearsal": 5})
    assert result.meets_goals.sum() >= 12


def test_with_few_evaluations_the_surrogate_keeps_close_to_the_nearest_design():
    result = run([0.2, 0.6], "surrogate", evaluations=30, overrides=SMALL | {"screen.rehearsal": 5})
    assert np.ptp(result.f[:, 0]) < 0.03  # a hundredth of the range to either side


def test_missed_goals_give_the_nearest_part_in_any_units():
    result = run([0.2, 0.6])
    assert (result.goals_met, result.feasible, len(result)) == (False, True, 20)
    assert extent(result) == (0.3, 0.5)
    assert result.pick().f == pytest.approx(0.4, abs=0.02)
    assert result.complete().pick().f == pytest.approx(0.4, abs=0.02)
    assert result.pick({"cost": 1}).f == pytest.approx(0.3, abs=0.03)
    assert "goals MISSED: the nearest design has cost = 0." in repr(result)
    scaled = run([0.2, 0.6 * 1024], problem=trade(lambda x: line(x) * [1, 1024]))
    assert scaled.x.tolist() == result.x.tolist()


@pytest.mark.parametrize("constraints", [None, "epsilon", "feasible-only"])
def test_constraints_come_before_goals(constraints):
    problem = trade(constraints=lambda x: 0.5 - x[:, :1])
    settings = SMALL | ({"constraints.use": constraints} if constraints else {})
    results = [run([0.2, None], problem=problem, overrides=settings, seed=n) for n in range(1, 6)]
    assert {(each.feasible, each.goals_met) for each in results} == {(True, False)}
    ends = [(each.f[:, 0].min(), each.f[:, 0].max()) for each in results]
    assert np.median(ends, axis=0) == pytest.approx((0.5, 0.55), abs=0.01)


def test_goals_are_not_judged_without_a_feasible_design():
    result = run([2, None], problem=trade(constraints=lambda x: 1 + x[:, :1]), evaluations=60)
    assert (result.feasible, result.goals_met) == (False, False)
    assert "goals not judged" in repr(result)


def test_the_excess_outside_a_region_is_less_than_any_violation():
    f, region = np.array([[0.0], [2], [3], [5], [0]]), Region(np.ones(1), np.ones(1))
    assert region.excess(f, np.array([0, 0, 0, 0, 0.6]), 2) == pytest.approx([0, 0, 0.1, 0.3, 0.6])


@pytest.mark.parametrize("survival", ["moved", "select"])
def test_new_goals_use_earlier_evaluations_even_while_points_are_out(survival):
    settings = SMALL | {"survival.use": survival}
    optimizer = step(Optimizer(trade(), evaluations=2000, seed=1, overrides=settings), 1000)
    before, x = optimizer.result(), optimizer.ask()
    optimizer.goals = {"cost": 0.9, "yield": 0.7}
    after = optimizer.result()
    assert after.evaluations == before.evaluations
    assert after.meets_goals.sum() > 2 * attrs.evolve(before, goals=after.goals).meets_goals.sum()
    optimizer.tell(line(x))
    assert extent(step(optimizer, 1500).result()) == (0.7, 0.9)
    optimizer.goals = None
    assert (optimizer.result().goals_met, extent(optimizer.result())) == (None, (0, 1))


def test_a_callback_may_change_the_goals_and_patience_starts_again():
    def change(optimizer):
        if optimizer.evaluations >= 400:
            optimizer.goals = [0.9, 0.8]

    result = run([0.2, 0.1], callback=change, evaluations=10**6, patience=400)
    assert result.stopped
    assert (extent(result), len(result)) == ((0.8, 0.9), 20)


def test_patience_waits_until_the_run_has_turned_to_goals_that_it_misses():
    assert len(run([0.2, 0.6], evaluations=10**6, patience=200)) == 20


def test_a_checkpoint_keeps_its_goals_unless_others_are_given(tmp_path):
    path, terms = tmp_path / "run.npz", {"evaluations": 1200, "seed": 1, "overrides": SMALL}
    optimizer = step(Optimizer(trade(), goals=[0.4, 0.3], **terms), 300)
    optimizer.goals = [0.2, 0.6]
    optimizer.save(path)
    whole = step(optimizer, 1200).result()
    assert step(Optimizer.resume(path, trade()), 1200).result().x.tolist() == whole.x.tolist()
    assert Optimizer.resume(path, trade(), goals={}).goals == {}
    assert extent(run([0.9, 0.8], checkpoint=path)) == (0.8, 0.9)
    whole.save(path)
    assert repr(swarmkit.Result.load(path)) == repr(whole)


def test_known_designs_that_suit_the_goals_are_not_paid_for_again():
    result = run([0.6, 0.4], known=run(None), evaluations=1)
    assert result.meets_goals.sum() >= 15


def test_a_noisy_run_concentrates_and_warns_of_goals_that_come_too_late(tmp_path):
    rng = np.random.default_rng(0)
    problem = trade(lambda x: line(x) + rng.normal(0, 0.01, x.shape), noisy=True)
    terms = {"evaluations": 600, "seed": 1, "overrides": SMALL, "goals": [0.5, 0.3]}
    optimizer = Optimizer(problem, "default", **terms)
    while not optimizer.done:
        optimizer.tell(problem.function(optimizer.ask()))
    assert extent(optimizer.result()) == (0.3, 0.5)
    with pytest.warns(UserWarning, match="chosen before its goals changed"):
        optimizer.goals = [0.9, 0.7]
    optimizer.save(tmp_path / "run.npz")
    optimizer = Optimizer.resume(tmp_path / "run.npz", problem, evaluations=1500)
    while not optimizer.done:
        optimizer.tell(problem.function(optimizer.ask()))
    assert extent(optimizer.result()) == (0.7, 0.9)


def test_a_recipe_without_a_focus_says_so():
    with pytest.warns(UserWarning, match="does not search by goals"):
        result = run([0.4, 0.2], overrides=SMALL | {"focus.use": "none"})
    assert result.x.tolist() == run(None).x.tolist()
    assert result.meets_goals[result.pick().index]


def test_a_focus_is_held_to_its_contract():
    @attrs.define
    class Flat(Focus):
        """Its spans are 0."""

        name = "flat"

        def fit(self, pool, members, context):
            return Region(context.goals, np.zeros(context.objectives))

    with pytest.raises(AssertionError, match="positive spans"):
        check_component(Flat)


@pytest.mark.parametrize(
    ("goals", "message"),
    [
        ({"cots": 1}, 'Did you mean "cost"'),
        ({"cost": np.nan}, '"cost" must be a finite number, got nan'),
        ({"cost": "1"}, "must be a finite number, got '1'"),
        ([1, True], '"yield" must be a finite number'),
        ({"cost": 1, 0: 2}, "twice"),
        ([1], "each of the 2 objectives"),
        ("cost", "by name"),
    ],
)
def test_bad_goals_are_refused_and_change_nothing(goals, message):
    optimizer = Optimizer(trade(), "nmpso", evaluations=10, goals=np.array([1, 0]))
    with pytest.raises(InputError, match=message):
        optimizer.goals = goals
    assert optimizer.goals == {"cost": 1, "yield": 0}


@pytest.fixture(scope="module")
def mixed():
    bounds = {"size": swarmkit.Integer(0, 9), "kind": swarmkit.Choice(["a", "b"]), "gap": (1, 1)}

    def values(v):
        return [v["size"] + 10 * (v["kind"] == "b")] * 2

    problem = swarmkit.Problem(values, bounds, ["cost", "yield"], maximize=["yield"])
    return optimize(problem, "nmpso", evaluations=20, seed=1)


@pytest.mark.parametrize(
    ("limits", "cost"),
    [
        ({"cost": 4}, 2),
        ({"yield": 15}, 17),
        ({"cost": (3, 5)}, 4),
        ({"kind": "b", "size": (None, 2)}, 11),
        ({"kind": ["a"], "size": 7}, 7),
    ],
)
def test_pick_chooses_the_compromise_within_limits(mixed, limits, cost):
    assert mixed.pick(limits=limits).objectives["cost"] == cost


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (
            {"cost": 4, "kind": "b"},
            r'None of the 20 .* 5 keep the one on "cost" \(they range from 0',
        ),
        ({"kind": "c"}, "no option 'c'"),
        ({"gap": 1}, r"takes \(least, most\)"),
        ({"cost": (np.nan, 1)}, "finite"),
        ({"mass": 1}, '"mass" is not among'),
        ([1, 2], "by name"),
    ],
)
def test_pick_refuses_limits_that_are_bad_or_unmet(mixed, limits, message):
    with pytest.raises(InputError, match=message):
        mixed.pick(limits=limits)


def test_a_design_without_a_variable_keeps_no_limit_on_it():
    depth = swarmkit.Integer(1, 3, when={"kind": "tree"})
    bounds = {"kind": swarmkit.Choice(["line", "tree"]), "depth": depth}
    problem = swarmkit.Problem(lambda v: [v.get("depth", 0), -v.get("depth", 0)], bounds, 2)
    result = optimize(problem, "nmpso", evaluations=4, seed=1)
    assert result.pick([1, 0], limits={"depth": (None, 2)}).variables["depth"] == 1


def test_the_command_line_keeps_and_changes_goals(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(swarmkit.Result, "plot", lambda *_: None)
    command = "run", "nsga3", "--problem", "zdt1", "--out", tmp_path, "--resume", "--evaluations"

    def recorded():
        record = json.loads((tmp_path / "run.json").read_text())
        return record.get("goals"), record.get("goals_met")

    assert "Goals MISSED" in cli(*command, 100, "--goals", "f1=0.1,f2=0.1").out
    assert "Goals: f1 at most 0.1, f2 at most 0.1" in cli(*command, 110).out
    assert "Goals met by" in cli(*command, 120, "--goals", "none,9").out
    assert recorded() == ({"f2": 9}, True)
    assert "got 'low'" in cli(*command, 130, "--goals", "f1=low").err
    assert "once for each" in cli(*command, 130, "--goals", "f1=1", "--goals", "f1=2").err
    cli(*command, 130, "--goals", "none")
    assert recorded() == (None, None)


def test_progress_shows_the_front_and_changes_nothing(capsys):
    result = run([0.4, 0.3], progress=True)
    said = capsys.readouterr().err
    assert "20 designs, 20 within the goals" in said
    assert "; best cost=0.30" in said
    assert ", yield=0.39" in said
    assert result.x.tolist() == run([0.4, 0.3]).x.tolist()


def test_progress_says_whether_the_front_still_improves(capsys):
    run(None, problem=swarmkit.benchmark("zdt1"), progress=True)
    assert "still improving" in capsys.readouterr().err
    run(None, problem=trade(lambda x: np.round(line(x))), progress=True)
    assert "2 designs, no gain in the last 1," in capsys.readouterr().err
