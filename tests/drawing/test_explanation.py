"""`Result.explain`, on functions whose total Sobol indices are known."""

from pathlib import Path

import attrs
import numpy as np
import pytest

from swarmkit import Bits, Choice, Integer, Permutation, Problem, Real, Result, Shares, optimize
from swarmkit.loop.evaluations import Evaluated
from swarmkit.runs.result.record import Record, keys_of


@pytest.fixture(scope="module")
def told(result_of):
    """A result that evaluated `x`, of which the first `designs` rows are its front."""

    def make(x, values, bounds=None, g=None, designs=10):
        f = np.column_stack([values, np.zeros(len(x))])
        problem = Problem(None, bounds or [(0, 1)] * x.shape[1], 2)
        record = Record(Evaluated.of(np.arange(len(x)), x, f, g), is_whole=True)
        return result_of(f[:designs], problem, x[:designs], record=record)

    return make


def drawn(*shape):
    return np.random.default_rng(1).random(shape)


def shares(result):
    return list(result.explain().importance["f1"].values())


def ishigami(x):
    a, b, c = (2 * np.pi * x[:, :3] - np.pi).T
    return np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)


@pytest.mark.parametrize(
    ("shape", "function", "effects"),
    [
        ((30, 6), lambda x: 3 * x[:, 0] + x[:, 1], [9, 1]),
        ((300, 5), ishigami, [0.5576, 0.4424, 0.2437]),
        ((300, 8), lambda x: (x[:, :3] - 0.5).prod(axis=1), [1, 1, 1]),
        ((250, 200), lambda x: (x[:, 0] - 0.5) * (x[:, 1] - 0.5), [1, 1]),
        ((300, 4), lambda x: 10 ** (8 * x[:, 0] + 4 * x[:, 1]), [4, 1]),
        ((300, 4), lambda x: 1e300 * (2 * x[:, 0] - x[:, 1]), [4, 1]),
        ((300, 4), lambda x: np.where(x[:, 2] > 0.6, np.nan, 2 * x[:, 0] + x[:, 1]), [4, 1]),
        ((500, 6), lambda x: 2 * x[:, 0] + x[:, 1] + drawn(2, 500)[1], [4, 1]),
    ],
    ids=["few", "ishigami", "triple", "wide", "decades", "huge", "failures", "noisy"],
)
def test_shares_are_the_total_effects_and_dummies_get_none(told, shape, function, effects):
    x = drawn(*shape)
    found = shares(told(x, function(x)))
    assert found[: len(effects)] == pytest.approx(np.divide(effects, sum(effects)), abs=0.04)
    assert sum(found[len(effects) :]) < 0.01


def test_a_driver_is_found_though_noise_ranks_the_values_at_a_ceiling(told):
    x = drawn(400, 3)
    x[60:, 0] = 0.5 + x[60:, 0] / 2  # as goals crowd the search
    found = shares(told(x, np.exp(-12 * x[:, 0]) + 0.02 * drawn(5, 400)[4]))
    assert found == pytest.approx([1, 0, 0], abs=0.04)


def test_a_variable_that_converges_along_with_another_gets_no_share(told):
    x = drawn(2000, 3)
    x[50:] = x[50:, :1] * [1, 0.1, 1] + 0.001 * x[50:]
    assert shares(told(x, x[:, 0] + 2 * x[:, 1])) == pytest.approx([0.2, 0.8, 0], abs=0.03)


def test_each_kind_of_variable_has_one_share_and_its_own_words(told):
    bounds = {
        "wood": Choice(["oak", "ash", "elm"]),
        "plies": Integer(1, 3, when={"wood": ["oak", "ash"]}),
        "rate": Real(1e-4, 1, log=True),
        "ribs": Bits(4),
        "order": Permutation(3),
        "blend": Shares(2),
    }
    u = drawn(400, 11)
    wood, plies = (3 * u[:, :2].T).astype(int)
    plies, ribs = np.where(wood < 2, plies + 1, 1), u[:, 3:7] > 0.5
    ribs[:10, :2] = [True, False]
    x = np.c_[wood, plies, 1e4 ** -u[:, 2], ribs, u[:, 7:10].argsort(), u[:, 10], 1 - u[:, 10]]
    f = (wood == 1) + (wood < 2) * (plies - 2) + 2 * u[:, 2] + ribs.sum(axis=1) / 2 + u[:, 10]
    explanation, effects = (
        told(x, f, bounds).explain(),
        np.array([2 / 9, 4 / 9, 1 / 3, 0.25, 0, 1 / 12]),
    )
    expected = dict(zip(bounds, effects / effects.sum(), strict=True))
    assert explanation.importance["f1"] == pytest.approx(expected, abs=0.03)
    for words in "always 0; never 1", "plies is active in", "on any objective was found for order":
        assert words in str(explanation)


def test_a_noisy_constraint_binds_at_a_safe_distance(told):
    x = drawn(300, 2)
    x[:10, 0] = 0.4
    x[10:100] = np.tile(x[:10], (9, 1))
    g = x[:, :1] - [0.5, 0.9] + 0.3 * (drawn(2, 300).T - 0.5)
    assert told(x, x[:, 0], g=g).explain().binding == {0: 1, 1: 0}


def test_a_constraint_that_cuts_off_better_evaluations_has_no_room_to_spare(told):
    x = drawn(300, 2)
    x[:10] = np.c_[np.linspace(0.3, 0.31, 10), np.zeros(10)]
    x = x[(x[:, 0] < 0.1) | (x[:, 0] >= 0.3)]
    cutting, idle = 0.1 - x[:, 0], x[:, 0] - 0.9
    explanation = told(x, x[:, 0], g=np.c_[cutting, idle]).explain()
    assert explanation.binding == {0: 0.1, 1: 0}
    assert "g1 limits the front" in str(explanation)
    assert "g2 holds with room to spare" in str(explanation)
    twice = told(x, x[:, 0], g=np.c_[cutting, cutting]).explain()
    assert "g1 and g2 are not seen at the limit, but may" in str(twice)
    unproven = attrs.evolve(told(x, x[:, 0], g=np.c_[idle]), violation=np.ones(10))
    assert str(unproven.explain()).endswith("on average, but under noise that is no proof.")


def test_a_saved_result_says_that_requires_is_not_judged(result_of, tmp_path):
    problem = Problem(None, [(0, 1)] * 2, 2, requires=lambda x: [x[0] - 2])
    result_of(drawn(6, 2), problem, drawn(6, 2)).save(tmp_path / "a.npz")
    assert "`requires` may bind" in str(Result.load(tmp_path / "a.npz").explain())


def test_what_cannot_be_told_gets_a_reason_and_no_shares(told):
    x = drawn(100, 4)
    good, data = told(x, x[:, 0]), Path(__file__).parents[1] / "runs" / "data"
    outdated = keys_of(*good.record.rows()[1:3])
    for result, reason in [
        (told(x, drawn(500)[400:]), "too noisy or rugged"),
        (told(x[:12], x[:12, 0]), "too few evaluations"),
        (told(x, np.full(100, np.nan), designs=0), "too few evaluations"),
        (attrs.evolve(good, record=attrs.evolve(good.record, outdated=outdated)), "current values"),
        (attrs.evolve(good, record=Record(good.record.rows(), is_sampled=False)), "only its best"),
        (Result.load(data / "result-v3.npz"), "holds no evaluations"),
    ]:
        explanation = result.explain()
        assert not next(iter(explanation.importance.values()))
        assert reason in str(explanation)


def test_near_copies_do_not_make_a_few_of_many_equal_variables_the_drivers(told):
    x = drawn(600, 300)
    x[60:] = np.where(drawn(1080, 300)[540:] < 0.005, x[60:], x[np.arange(540) % 6])
    assert shares(told(x, x.sum(axis=1))) == []


def test_a_large_run_is_explained_from_its_file(tmp_path, monkeypatch):
    """The best designs have a * b = 0.2, c = 0.3 and d = 0; g2 and g3 do not bind there."""
    monkeypatch.setattr("swarmkit.runs.run.MAX_WHOLE", 50_000)

    def simulate(x):
        a, b, c, d = x.T
        return np.c_[a + (c - 0.3) ** 2, b + d], np.c_[0.2 - a * b, c - 0.8, a - 2]

    names = ["a", "b", "c", "<d>"]
    problem = Problem(simulate, [(0, 1)] * 4, 2, variables=names, constraints=3, vectorized=True)
    optimize(problem, "default", evaluations=4000, seed=1).save(tmp_path / "a.npz")
    result = Result.load(tmp_path / "a.npz")
    explanation = result.explain()
    assert not result.record.is_whole
    assert explanation.importance["f2"] == pytest.approx(
        dict(zip(names, [0, 0.5, 0, 0.5], strict=True)), abs=0.02
    )
    assert explanation.moving == ("a", "b")
    assert explanation.shared == pytest.approx({"c": 0.3, "<d>": 0}, abs=0.03)
    assert explanation.binding == pytest.approx({0: 1, 1: 0, 2: 0}, abs=0.15)
    assert "&lt;d&gt; is at the lower bound, 0," in explanation._repr_html_()
    table, places, limits = explanation.plot(tmp_path / "a.svg").axes
    assert [text.get_text() for text in table.texts][2:4] == ["·", "50%"]
    assert abs(places.collections[2].get_offsets()[:, 0].mean() - 0.3) < 0.03
    assert [label.get_text() for label in limits.get_yticklabels()] == ["g1"]
