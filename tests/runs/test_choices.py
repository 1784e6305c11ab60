"""Choices keep their values in results, files, pictures and warm starts."""

from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from swarmkit import Choice, InputError, Integer, Problem, Real, Result, load_recipe
from swarmkit.cli.run_report import RunScores, summary
from swarmkit.runs.given.known import known_values
from swarmkit.runs.given.start import starting_points
from swarmkit.tables.front_file import Layout, read_front

FIXTURE = Path(__file__).parent / "data" / "result-v2.npz"
TABLE = [
    {"width": 0.1, "wood": "ash", "mesh": "(8, 8)", "plates": 2, "cost": 0.0, "life": 0.0},
    {"width": 0.2, "wood": None, "mesh": 4, "plates": 3, "cost": 0.4, "life": 700.0},
    {"width": 0.3, "wood": "ash", "mesh": True, "plates": 4, "cost": 1.0, "life": 1000.0},
]
BOUNDS = {
    "plates": Integer(1, 8),
    "mesh": Choice([True, (8, 8), 4]),
    "wood": Choice([None, "elm", "oak", "ash"]),
    "width": Real(0, 1),
}
REORDERED = Problem(None, BOUNDS, ["cost", "life"])
ROWS = [[2, 1, 3, 0.1], [3, 2, 0, 0.2], [4, 0, 3, 0.3]]


@pytest.fixture
def result():
    return Result.load(FIXTURE)


def test_a_result_of_version_2_opens(result):
    assert result.table() == TABLE
    assert result.choices == {1: ("oak", "ash", None), 2: (4, "(8, 8)", True)}
    assert result.pick().variables == {"width": 0.2, "wood": None, "mesh": 4, "plates": 3}
    assert result.to_pandas()["mesh"].tolist() == ["(8, 8)", 4, True]
    assert [row["file"] for row in result.log_table()] == [None, "b.vtk", None]
    assert result.log_to_pandas()["status"].tolist() == ["ok"] * 3
    lines = list(summary(REORDERED, load_recipe("nmpso"), result, RunScores(), None))
    assert "Stopped early: the front had stalled" in lines
    assert "  width = 0.2, wood = None, mesh = 4, plates = 3" in lines


def test_objects_are_saved_by_their_text(result, tmp_path):
    held = attrs.evolve(result, choices=result.choices | {2: (4, (8, 8), True)})
    assert held.table()[0]["mesh"] == (8, 8)
    held.save(tmp_path / "result.npz")
    saved = Result.load(tmp_path / "result.npz")
    assert (saved.choices, saved.table()) == (result.choices, result.table())


def test_a_later_problem_may_order_its_options_otherwise(result, tmp_path):
    result.to_csv(front := tmp_path / "front.csv")
    result.log_to_csv(log := tmp_path / "log.csv")
    assert front.read_text().splitlines()[1:3] == [
        '0.1,ash,"(8, 8)",2,0.0,0.0',
        "0.2,None,4,3,0.4,700.0",
    ]
    files = front, str(log), FIXTURE
    for start in (result, result.table(), result.to_pandas(), pd.read_csv(front), *files):
        assert starting_points(REORDERED, start).tolist() == ROWS
    assert starting_points(REORDERED, result.pick()).tolist() == ROWS[1:2]
    for known in (result, attrs.evolve(result, log=()), FIXTURE, front, log):
        found = known_values(REORDERED, known).rows
        assert (found.x.tolist(), (found.f * REORDERED.signs).tolist()) == (ROWS, result.f.tolist())


def test_an_option_that_is_gone_is_named(result):
    problem = Problem(None, BOUNDS | {"wood": Choice(["oak", None])}, 2)
    with pytest.raises(InputError, match="start: \"wood\" is 'ash', which is not among"):
        starting_points(problem, result)


def test_a_start_file_may_hold_no_number(tmp_path):
    (path := tmp_path / "start.csv").write_text("Glue;Wood\nyes;red oak\nno;ASH\n")
    bounds = {"wood": Choice(["ash", "red oak"]), "glue": Choice(["no", "yes"])}
    assert starting_points(Problem(None, bounds, 2), path).tolist() == [[1, 1], [0, 0]]
    path.write_text("Glue;Wood\nmaybe;birch\nno;ASH\n")
    with pytest.raises(InputError, match="line 2: \"Wood\" is 'birch'"):
        starting_points(Problem(None, bounds, 2), path)


def test_an_option_is_no_comment_and_no_total(tmp_path):
    (path := tmp_path / "front.csv").write_text("kind,cost,life\n#8,1,6\nmax,2,5\n# max,3,4\n")
    problem = Problem(None, {"kind": Choice(["#8", "max"])}, ["cost", "life"])
    layout = Layout(2, problem.objective_names, origin=problem)
    assert read_front(path, layout).f.tolist() == [[1, 6], [2, 5]]


@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_a_picture_shows_a_choice_by_colour(result, objectives):
    f, names = np.tile(result.f, 2)[:, :objectives], tuple("abcd"[:objectives])
    result = attrs.evolve(result, f=f, objective_names=names)
    from matplotlib import pyplot

    figure = result.plot()
    figure.draw_without_rendering()
    (legend,), drawn = figure.legends, figure.axes[0].collections[0]
    assert legend.get_title().get_text() == "wood"
    assert [text.get_text() for text in legend.get_texts()] == ["ash", "None"]
    ash, none = (mark.get_color() for mark in legend.legend_handles)
    colours = drawn.get_edgecolor() if objectives > 3 else drawn.get_facecolor()
    assert sorted(map(to_hex, colours)) == sorted([ash, none, ash])
    assert len(result.plot(color="mesh").legends[0].get_texts()) == 3
    pyplot.close("all")


def test_what_a_result_lacks_is_named(result):
    with pytest.raises(InputError, match=r'"widht" is not among.*"width"'):
        result.plot(color="widht")
    with pytest.raises(InputError, match="kept no log"):
        attrs.evolve(result, log=()).log_table()
