import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from swarmkit import EvaluationError, InputError, Problem, optimize
from swarmkit.registry.sources import load_problem
from swarmkit.workers import cluster


@pytest.fixture(scope="module")
def spawned():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        yield executor


def test_a_script_needs_no_main_guard(problem, quick, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import swarmkit\n"
        "top = 1\n"
        "problem = swarmkit.Problem(lambda x: [x[0], top - x[0] + x[1]], [(0, 1)] * 2, 2)\n"
        f"print(swarmkit.optimize(problem, workers=2, **{quick}).f.tolist())\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    expected = optimize(problem(lambda x: [x[0], 1 - x[0] + x[1]], [(0, 1)] * 2, 2), **quick)
    assert (done.stdout, done.stderr) == (f"{expected.f.tolist()}\n", "")


def test_a_standard_process_pool_takes_closures_and_stays_open(problem, quick, same, spawned):
    assert same(optimize(problem(), executor=spawned, **quick), optimize(problem(), **quick))
    assert spawned.submit(abs, -1).result() == 1


@pytest.fixture(scope="module")
def client():
    """Two Dask workers in this process."""
    distributed = pytest.importorskip("distributed")
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    local |= {"worker_dashboard_address": None, "set_as_default": False}
    with distributed.Client(
        n_workers=2, threads_per_worker=1, processes=False, scheduler_kwargs=scheduler, **local
    ) as client:
        yield client


def test_dask_gives_the_same_result(problem, quick, same, client):
    quick["evaluations"] = 40
    for executor in (client, client.get_executor()):
        assert same(optimize(problem(), executor=executor, **quick), optimize(problem(), **quick))


@pytest.mark.parametrize("wrapped", [False, True])
def test_calls_that_began_on_dask_are_kept_when_the_time_is_up(
    problem, quick, client, wrapped, tmp_path
):
    def slow(x):
        """The first call lasts until another begins, and the others until the time is up."""
        (tmp_path / str(x[0])).touch()
        with contextlib.suppress(FileExistsError):
            (tmp_path / "first").mkdir()
            while len(list(tmp_path.glob("0*"))) < 2:
                time.sleep(0.01)
            return x[:3]
        while not cluster._called_off:
            time.sleep(0.01)
        return x[:3]

    cluster._called_off.clear()
    executor = client.get_executor() if wrapped else client
    result = optimize(problem(slow), executor=executor, seconds=1e-6, **quick)
    assert 2 <= result.evaluations == len(list(tmp_path.glob("0*"))) <= 3


def test_a_module_that_a_dask_worker_lacks_is_explained(problem, quick, client):
    with pytest.raises(EvaluationError, match="imports at its top"):
        optimize(problem(lambda x: __import__("neighbour")), executor=client, **quick)


def test_a_call_that_kills_its_dask_worker_is_an_evaluation_error(
    problem, quick, client, monkeypatch
):
    from distributed import KilledWorker

    async def killed(_):
        raise KilledWorker("task", None, 0)

    monkeypatch.setattr(client, "_gather", killed)
    with pytest.raises(EvaluationError, match="A worker died") as caught:
        optimize(problem(), executor=client, **quick)
    assert caught.value.x.shape == (5,)


def test_an_answer_counts_though_the_news_of_its_workers_death_overtakes_it(
    problem, quick, same, client, monkeypatch
):
    async def overtaken(futures, gather=client._gather):
        answers = await gather(futures)
        client._handle_lost_data(futures[0].key)
        return answers

    monkeypatch.setattr(client, "_gather", overtaken)
    quick["evaluations"] = 20
    assert same(optimize(problem(), executor=client, **quick), optimize(problem(), **quick))


def test_a_dask_executors_options_hold(problem, quick, client):
    def function(x):
        from distributed import get_worker

        return x[0], 1 - x[0], get_worker().name

    quick["evaluations"], given = 20, Problem(function, [(0, 1)], 3)
    result = optimize(given, executor=client.get_executor(workers=[1]), **quick)
    assert set(result.f[:, 2]) == {1}


def test_a_cached_helper_of_a_problems_file_reaches_the_workers(write, quick, same, spawned):
    write(
        "cached.py",
        "import functools, swarmkit\n@functools.cache\ndef top(n): return n and 1 + top(n - 1)\n"
        "problem = swarmkit.Problem(lambda x: (x[0], top(3) - x[0]), [(0, 1)], 2)",
    )
    given, quick = load_problem("cached.py"), quick | {"evaluations": 20}
    assert same(optimize(given, executor=spawned, **quick), optimize(given, **quick))


def test_a_workers_exception_arrives_even_if_it_cannot_be_unpickled(problem, quick, spawned):
    class Awkward(Exception):
        def __init__(self, code, reason):
            super().__init__(f"{code}: {reason}")

    def solver(x):
        raise Awkward(7, "diverged")

    with pytest.raises(EvaluationError, match="Awkward: 7: diverged") as caught:
        optimize(problem(solver), executor=spawned, **quick)
    assert "in solver" in "".join(traceback.format_exception(caught.value))
    assert (caught.value.x.shape, caught.value.result) == ((5,), None)


@pytest.mark.filterwarnings("ignore:The problem's function")
def test_evaluations_that_finish_beside_a_failure_are_kept(
    problem, sphere, raising, quick, same, tmp_path
):
    finished, once = [], [None]

    def flaky(x):
        if len(finished) >= 14 and once and once.pop() is None:
            raise OSError("licence server")
        finished.append(x)
        return sphere(x)

    quick["checkpoint"] = tmp_path / "run.npz"
    with ThreadPoolExecutor(3) as threads, pytest.raises(EvaluationError) as caught:
        optimize(problem(flaky), executor=threads, **quick)
    assert caught.value.result.evaluations == len(finished)
    rest = raising()
    assert same(
        optimize(problem(rest), **quick), optimize(problem(), **quick | {"checkpoint": None})
    )
    assert len(rest.points) == 200 - len(finished)


def test_the_failures_of_a_vectorized_function_do_not_depend_on_workers(
    problem, sphere, quick, same, spawned
):
    def fragile(x):
        assert (x[:, 0] < 0.7).all()
        return sphere(x)

    given, quick = problem(fragile, vectorized=True), quick | {"evaluations": 60}
    alone = optimize(given, on_error="continue", **quick)
    assert same(optimize(given, on_error="continue", executor=spawned, **quick), alone)
    with pytest.raises(EvaluationError) as caught:
        optimize(given, executor=spawned, **quick)
    assert caught.value.x[0] >= 0.7


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_ctrl_c_ends_busy_workers(problem, quick, tmp_path):
    parent, first = os.getpid(), tmp_path / "first"

    def endless(x):
        with contextlib.suppress(FileExistsError), first.open("x") as file:
            print(os.getpid(), file=file, flush=True)
            os.kill(parent, signal.SIGINT)
        time.sleep(60)

    with pytest.raises(KeyboardInterrupt):
        optimize(problem(endless), workers=2, **quick)
    with pytest.raises(ProcessLookupError):
        os.kill(int(first.read_text()), 0)


def test_a_problem_that_cannot_be_sent_is_explained(problem, sphere, quick):
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot be sent.*lock"):
        optimize(problem(lambda x: lock and sphere(x)), workers=2, **quick)
