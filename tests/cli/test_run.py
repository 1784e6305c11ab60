import contextlib
import csv
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import swarmkit
from swarmkit.runs.checkpoint.claim import Claim
from swarmkit.runs.folder import FILES

SMALL = ("nmpso", "--set", "swarm.size=10", "--evaluations", 60, "--seed", 1)
OWN = ("run", *SMALL, "--problem", "beam.py:problem", "--out", "out")

BEAM = """
import os
import swarmkit

def simulate(x):
    with open("calls", "a") as log:
        log.write(".")
    if os.path.exists("trouble") and os.path.getsize("calls") == 27:
        raise {error}
    return [x[0] * x[1], x[0] + x[1]], {violation}

problem = swarmkit.Problem(
    simulate, {{"width": (1, 2), "ribs": (1, 9)}}, ["mass", "[bold]life"],
    maximize=[1], integers=["ribs"], constraints=1,
)
"""


@pytest.fixture(autouse=True)
def beam(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(error="OSError('no licence')", violation=0):
        Path("beam.py").write_text(BEAM.format(error=error, violation=violation))

    write()
    return write


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def front(folder="out"):
    return list(csv.DictReader(Path(folder, "front.csv").read_text().splitlines()))


def test_a_run_names_the_recipe_that_it_was_handed_to(cli):
    job = "--problem", "beam.py:problem", "--evaluations", 20
    assert "It chose the recipe portfolio-constrained." in cli("run", "default", *job).out


def test_a_benchmark_is_scored_and_repeats_to_the_byte(cli):
    job = ("run", *SMALL, "--problem", "dtlz2", "--objectives", 5)
    first, second = cli(*job), cli(*job)
    assert (first.code, second.code) == (0, 0)
    assert "igd+" in first.out
    assert "It chose" not in first.out
    folder = Path("runs/nmpso-dtlz2-1")
    assert files(folder) == files("runs/nmpso-dtlz2-2")
    assert sorted(files(folder)) == sorted(FILES)

    record = json.loads((folder / "run.json").read_text())
    assert (record["version"], record["seed"], record["budget"]["evaluations"]) == (2, 1, 60)
    assert set(record["scores"]) == {"igd", "igd+", "hv"}
    problem = swarmkit.benchmark("dtlz2", 5)
    again = swarmkit.optimize(problem, folder / "recipe.toml", evaluations=60, seed=1)
    assert list(front(folder)[0]) == [*problem.variable_names, "f1", "f2", "f3", "f4", "f5"]
    table = np.loadtxt(folder / "front.csv", delimiter=",", skiprows=1)
    np.testing.assert_array_equal(table, np.hstack([again.x, again.f]))


@pytest.mark.parametrize("version", [1, 2])
def test_the_record_keeps_every_key_of_each_version(cli, version):
    old = json.loads((Path(__file__).parents[1] / f"runs/data/run-v{version}.json").read_text())
    cli(*OWN)
    assert json.loads(Path("out/run.json").read_text()).keys() >= old.keys()


def test_a_problem_from_a_file_keeps_its_names_and_gets_a_recipe_for_its_budget(cli):
    done = cli("run", "--problem", "beam.py", "--evaluations", 30, "--out", "out")
    assert done.out.startswith("surrogate on beam (2 objectives, 2 variables), seed ")
    assert "[bold]life = " in done.out
    assert list(front()[0]) == ["width", "ribs", "mass", "[bold]life"]
    assert all(row["ribs"].isdigit() and float(row["[bold]life"]) > 0 for row in front())


def test_an_infeasible_front_is_flagged(cli, beam):
    beam(violation=2)
    assert "INFEASIBLE" in cli(*OWN).out
    assert front()[0]["violation"] == "2.0"


def test_results_are_replaced_only_when_asked(cli):
    cli(*OWN)
    before = files("out")
    for more in ([], ["--resume"], ["--overwrite", "--set", "swarm.size=0"]):
        assert cli(*OWN, "--seed", 2, *more).code == 2
        assert files("out") == before
    assert cli(*OWN, "--seed", 2, "--overwrite").code == 0
    assert files("out")["front.csv"] != before["front.csv"]


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        ("OSError('no licence')", 1, ["in simulate", "failed at width="]),
        ("SystemExit(0)", 1, ["called sys.exit(0)"]),
        ("KeyboardInterrupt", 130, ["Interrupted"]),
    ],
)
def test_a_stopped_run_resumes_to_the_same_bytes(cli, beam, error, code, words):
    beam(error)
    Path("trouble").touch()
    stopped = cli(*OWN, "--overwrite")
    assert stopped.code == code
    assert "Stopped after 26 evaluations" in stopped.err
    assert "--out out --resume in place of --overwrite" in stopped.err
    assert all(word in stopped.err for word in words)

    kept = files("out")
    assert set(kept) == {"checkpoint.npz", "front-so-far.csv"}
    assert "--resume" in cli(*OWN).err
    assert "seed is 1 there and 2 here" in cli(*OWN, "--resume", "--seed", 2).err
    assert files("out") == kept

    assert cli(*OWN, "--resume").code == 0
    assert Path("calls").stat().st_size == 61
    cli(*OWN, "--out", "whole")
    assert files("out") == files("whole")


def test_a_problem_that_changes_folder_moves_neither_input_nor_output(cli, tmp_path):
    Path("case").mkdir()
    Path("known.csv").write_text("1.5,3\n")
    Path("beam.py").write_text(Path("beam.py").read_text() + "os.chdir('case')")
    assert cli(*OWN, "--start", "known.csv").code == 0
    assert sorted(files(tmp_path / "out")) == sorted(FILES)
    assert list(files(tmp_path / "case")) == ["calls"]


@pytest.mark.filterwarnings("default")
def test_a_warning_from_the_function_gives_its_line(cli, beam):
    beam(violation="x[0] / 0 < 0 or 0")
    assert "beam.py, line 10)" in cli(*OWN).err


def test_failures_can_be_counted_instead(cli, beam):
    beam("OSError('no licence\\x1b[2J')")
    Path("trouble").touch()
    done = cli(*OWN, "--on-error", "continue")
    assert "of which 1 failed" in done.out
    assert "OSError: no licence\\u001b[2J" in done.out


def test_workers_get_a_problem_from_a_file(cli):
    assert cli(*OWN, "--workers", 2).code == cli(*OWN, "--out", "alone").code == 0
    assert files("out") == files("alone")


def test_progress_moves_within_a_batch(cli, monkeypatch):
    notes, calls = [], Path("calls")
    calls.touch()
    monkeypatch.setattr(time, "monotonic", lambda: float(calls.stat().st_size))
    bar = contextlib.nullcontext(lambda share, note, *_: notes.append((share, note)))
    monkeypatch.setattr("swarmkit.runs.progress.progress_bar", lambda label, lasting: bar)
    cli(*OWN)
    assert notes[2] == (3 / 60, "3 evaluations")


def test_an_install_with_nowhere_to_cache_runs_and_announces_compiling_once():
    shutil.copytree(Path(swarmkit.__file__).parent, "swarmkit", ignore=lambda *_: ["__pycache__"])
    for blocked in ("swarmkit/kernels/__pycache__", "home"):  # files, which stop even root
        Path(blocked).touch()
    environment = os.environ | {"MPLCONFIGDIR": matplotlib.get_cachedir(), "NUMBA_OPT": "0"}
    environment |= dict.fromkeys(
        ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(Path("home").resolve())
    )
    Path("plain.toml").write_text("[swarm]\nsize = 2\n")
    job = ["run", "plain.toml", "--problem=beam.py", "--evaluations=1", "--out=out"]
    done = subprocess.run(
        [sys.executable, "-m", "swarmkit", *job], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.count("Compiling")) == (0, 1), done.stderr
    assert len(front()) == 1


@pytest.mark.parametrize(
    "text", ["1.5,3\n", "My designs\nRibs;note;WIDTH\n3;best;1,5\n", "# width ribs\n1.5 3\n"]
)
def test_a_table_gives_known_points(cli, text):
    Path("known.csv").write_text(text, encoding="utf-16")
    cli(*OWN, "--start", "known.csv", "--evaluations", 1)
    assert [(row["width"], row["ribs"]) for row in front()] == [("1.5", "3")]


def test_case_tells_columns_apart_where_it_tells_variables_apart(cli):
    def start(table, *names):
        bounds = dict.fromkeys(names, (0, 3))
        model = f"import swarmkit\np = swarmkit.Problem(lambda x: [x[0], -x[0]], {bounds}, 2)"
        Path("cased.py").write_text(model)
        Path("known.csv").write_text(table)
        job = "--problem", "cased.py", "--start", "known.csv", "--evaluations", 1
        return cli("run", *SMALL, *job, "--out", "out", "--overwrite")

    assert start("D,d\n1,2\n", "d", "D").code == 0
    assert [(row["d"], row["D"]) for row in front()] == [("2.0", "1.0")]
    assert start("D,d\n1,2\n", "d").code == 0
    assert [row["d"] for row in front()] == ["2.0"]
    refused = start("d,e\n1,2\n", "d", "D")
    assert refused.code == 2
    assert 'called "D"' in refused.err


def test_an_earlier_run_gives_known_points(cli):
    cli(*OWN, "--out", "first")
    for start in ("first", "first/front.csv"):
        cli(*OWN, "--start", start, "--evaluations", len(front("first")), "--overwrite")
        assert front() == front("first")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--evaluations", 0], "evaluations must be between"),
        (["--evaluations", "nan"], "whole number"),
        (["--workers", 0], "workers must be between"),
        (["--problem", "beam.py:porblem"], 'Did you mean "problem"'),
        (["--problem", "beam"], 'Did you mean "beam.py"'),
        (["--problem", "models.beam:problem"], "Give a path"),
        (["--problem", "~nobody-at-all/beam.py"], "no such file"),
        (["--start", "summed.csv"], 'line 3: "Total" is no point'),
        (["--objectives", 3], "has 2 objectives"),
        (["--out", "beam.py"], "it is a file"),
        (["--start", "absent.csv"], "no such file"),
        (["--start", "wide.csv"], "line 1: expected 2 numbers"),
        (["--start", "named.csv"], 'line 1: expected one column called "ribs"'),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(cli, arguments, message):
    Path("summed.csv").write_text("design,width,ribs\nfirst,1,2\nTotal,1,2\n")
    Path("wide.csv").write_text("1,2,3\n")
    Path("named.csv").write_text("width,rips\n1,2\n")
    done = cli(*OWN, *arguments)
    assert (done.code, message in done.err) == (2, True)
    assert not Path("out").exists()
    assert not Path("calls").exists()


def test_a_finished_folder_goes_on_with_a_larger_budget(cli):
    cli(*OWN, "--log")
    assert "only with a larger budget" in cli(*OWN, "--resume").err
    assert "takes one path" in cli(*OWN, "--known", "out", "--known", "more").err
    other = cli(*OWN, "--resume", "--evaluations", 90, "--seed", 2)
    assert "seed is 1 there and 2 here" in other.err
    other = cli(*OWN, "--resume", "--evaluations", 90, "--set", "swarm.size=8")
    assert "swarm.size is 10 there and 8 here" in other.err
    assert cli(*OWN, "--resume", "--evaluations", 75).code == 0
    assert cli(*OWN, "--resume", "--evaluations", 90, "--complete").code == 0
    log = np.loadtxt("out/log.csv", delimiter=",", skiprows=1, usecols=(0, 1, 2))
    assert log[:, 0].tolist() == list(range(1, 91))
    assert len(np.unique(log[:, 1:], axis=0)) == Path("calls").stat().st_size == 90
    result = swarmkit.Result.load("out")
    assert (result.evaluations, len(result.log), len(front())) == (90, 90, len(result.complete()))


def test_a_folder_keeps_its_checkpoint_while_budget_is_left(cli):
    first = cli(*OWN, "--seconds", 1e-9)
    assert "its seconds were up" in first.out
    assert set(files("out")) == {*FILES, "checkpoint.npz"}
    assert cli(*OWN, "--resume").code == 0
    assert (set(files("out")), Path("calls").stat().st_size) == (set(FILES), 60)


@pytest.mark.parametrize("flag", ["--resume", "--overwrite"])
def test_a_live_runs_folder_is_refused(cli, beam, flag):
    beam("KeyboardInterrupt")
    Path("trouble").touch()
    cli(*OWN)
    before = files("out")
    with Claim() as claim:
        claim.take("out/checkpoint.npz", "out")
        assert "Another run is using out" in cli(*OWN, flag).err
    assert files("out") == before
