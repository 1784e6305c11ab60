"""Compare swarmkit with Optuna, pymoo and BoTorch at 30 to 300 evaluations.

    pip install ./plugins/swarmkit-engineering "optuna>=5" pymoo botorch greenlet ninja
    python tests/speed/small_budgets.py --out DIR [--training | --bayesian] [--contenders NAME ...]
    python tests/speed/small_budgets.py --out DIR --contenders swarmkit --redo
    python tests/speed/small_budgets.py --out DIR --bayesian --contenders --record

A run's score is the hypervolume of the feasible points among all that it evaluated, as a share of
the reference front's. That is the true front, or else the pooled front of long runs. It scales the
objectives, and the reference point is 1.1. With --bayesian, the problems are BoTorch's, and so are
the reference points. Times are CPU seconds per run, warm, on one thread, without the function's.

Each run is kept under --out and is not made again, so use --redo after a change to swarmkit. The
tables show all that is there. A median of fewer seeds than planned has their number in brackets,
and its problem is left out of that budget's mean ranks.

qLogNEHVI takes core-hours, so --record copies the peers' figures on BoTorch's problems to
small_peers.csv, which stands in for runs that are not under --out. Its seconds compare with
swarmkit's only on the machine that measured them.
"""

import argparse
import copy
import csv
import functools
import itertools
import sys
import time
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import moocore
import numpy as np
import small_peers
from scipy.stats import rankdata
from small_problems import AFFORDABLE, BAYESIAN, HELD_OUT, TRAINING
from threadpoolctl import threadpool_limits

import swarmkit
from swarmkit.indicators import Reference, Scoring, hypervolume
from swarmkit.indicators.reference import has_true_front

BUDGETS, SEEDS = (100, 300), (1, 2, 3, 4, 5)
BAYESIAN_BUDGETS, BAYESIAN_SEEDS = (30, 60, 150), (1, 2, 3)
LEG = 5  # evaluations between the saves of a run of qLogNEHVI
PACKAGES = {"qlognehvi": "botorch", "tpe": "optuna"}
BAYESIAN_CONTENDERS = ("swarmkit", *PACKAGES)
RECORD = Path(__file__).with_name("small_peers.csv")
LEVEL = 0.005  # scores this close count as the same
LONG_RECIPES, LONG_SEEDS, LONG_BUDGET = ("default-1", "nsga3"), (101, 102, 103), 30_000
SCORING = Scoring(scale="range", hv_reference=1.1)


def unnamed(problem, evaluations, seed):
    swarmkit.optimize(problem, evaluations=evaluations, seed=seed)


def without_model(problem, evaluations, seed):
    swarmkit.optimize(problem, "default-1", evaluations=evaluations, seed=seed)


CONTENDERS = {
    "swarmkit": unnamed,
    "default-1": without_model,
    "tpe": small_peers.tpe,
    "nsga2": small_peers.nsga2,
    "gp": small_peers.gp,
    "qlognehvi": small_peers.qlognehvi,
}


class Job(NamedTuple):
    contender: str
    problem: str
    evaluations: int
    seed: int

    def path(self, out):
        return out / self.contender / f"{self.problem}-{self.evaluations}-{self.seed}.npz"


def jobs_of(contender, names):
    if names is BAYESIAN:
        order = itertools.product(BAYESIAN_SEEDS, BAYESIAN_BUDGETS, names)
        jobs = [Job(contender, name, budget, seed) for seed, budget, name in order]
        return jobs if contender in BAYESIAN_CONTENDERS else []
    if contender == "qlognehvi":
        return []
    if contender == "gp":
        return [Job("gp", name, BUDGETS[0], SEEDS[0]) for name in names if name in AFFORDABLE]
    return [Job(contender, *each) for each in itertools.product(names, BUDGETS, SEEDS)]


@functools.cache
def problem_named(name):
    return (HELD_OUT | TRAINING | BAYESIAN)[name]()


def recording(problem):
    """A copy of `problem`, and lists that gain the points, values and CPU seconds of its calls."""
    calls = {"x": [], "f": [], "g": [], "seconds": []}

    def function(x):
        start = time.process_time()
        answer = problem.function(x)
        calls["seconds"].append(time.process_time() - start)
        f, g = answer if problem.constrained else (answer, np.zeros_like(answer)[..., :0])
        calls["x"].extend(np.array(x, ndmin=2) if isinstance(x, np.ndarray) else [])
        calls["f"].extend(np.array(f, dtype=float, ndmin=2))
        calls["g"].extend(np.array(g, dtype=float, ndmin=2))
        return answer

    recorded = copy.copy(problem)
    recorded.function = function
    return recorded, calls


def save(path, **arrays):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez(unfinished := path.with_suffix(".part.npz"), **arrays)
    unfinished.replace(path)


@functools.cache
def warm_up(contender):
    """Pay for imports and compilation. Optuna's samplers start to model after 10 points."""
    evaluations = 12 if contender in ("gp", "qlognehvi") else BUDGETS[0]
    name = "branin-currin" if contender == "qlognehvi" else "re34"
    CONTENDERS[contender](problem_named(name), evaluations, 0)


def run(job, out):
    """qLogNEHVI takes hours and does not know its budget, so it goes on from a shorter run."""
    warm_up(job.contender)
    (problem, calls), options, seconds = recording(problem_named(job.problem)), {}, 0.0
    if job.contender == "qlognehvi" and job.evaluations > BAYESIAN_BUDGETS[0]:
        if not (shorter := job._replace(evaluations=job.evaluations - LEG)).path(out).exists():
            run(shorter, out)
        with np.load(shorter.path(out)) as stored:
            options, seconds = {"earlier": [stored[key] for key in "xfg"]}, float(stored["seconds"])
            calls |= {key: list(stored[key]) for key in "xfg"}
    with threadpool_limits(1):
        start = time.process_time()
        CONTENDERS[job.contender](problem, job.evaluations, job.seed, **options)
        seconds += time.process_time() - start - sum(calls.pop("seconds"))
    save(job.path(out), **calls, seconds=seconds)
    print(*job, f"{len(calls['f'])} calls, {seconds:.2f} s", file=sys.stderr)


def long_fronts(problem):
    for recipe, seed in itertools.product(LONG_RECIPES, LONG_SEEDS):
        result = swarmkit.optimize(problem, recipe, evaluations=LONG_BUDGET, seed=seed)
        f, g = problem.evaluate_with_constraints(result.x)
        yield f[(g <= 0).all(axis=1)]


@functools.cache
def long_front(name, out):
    if not (path := out / "fronts" / f"{name}.npz").exists():
        save(path, f=Reference.pooled(long_fronts(problem_named(name))).front)
    with np.load(path) as stored:
        return stored["f"]


@functools.cache
def reference_of(name, out):
    """The reference front, and its hypervolume."""
    if has_true_front(problem := problem_named(name)):
        reference = Reference.of(problem, SCORING)
    else:
        reference = Reference.given(long_front(name, out), SCORING)
    return reference, hypervolume(reference.front, reference).value


def published_volume(f, name):
    """Up to the reference point that qLogNEHVI is told."""
    return moocore.hypervolume(f, ref=problem_named(name).reference_point)


def measured(job, out):
    """A stored run's hypervolume and its seconds. Calls past the budget do not count."""
    with np.load(job.path(out)) as stored:
        f, g = stored["f"][: job.evaluations], stored["g"][: job.evaluations]
        seconds = float(stored["seconds"])
    feasible = f[(g <= 0).all(axis=1) & np.isfinite(f).all(axis=1)]
    if job.problem in BAYESIAN:
        return published_volume(feasible, job.problem), seconds
    return hypervolume(feasible, reference_of(job.problem, out)[0]).value, seconds


def best_volume(name, out):
    if name not in BAYESIAN:
        return reference_of(name, out)[1]
    return problem_named(name).best_hypervolume or published_volume(long_front(name, out), name)


@functools.cache
def recorded():
    """Each recorded job's hypervolume, seconds and package, as text."""
    _, *rows = csv.reader(RECORD.read_text(encoding="utf-8").splitlines())
    return {Job(*row[:2], *map(int, row[2:4])): row[4:] for row in rows}


def record(out):
    """It holds volumes and not shares, as the best known front may improve."""
    rows = dict(recorded())
    for contender, package in PACKAGES.items():
        for job in jobs_of(contender, BAYESIAN):
            if job.path(out).exists():
                volume, seconds = measured(job, out)
                rows[job] = [f"{volume:.6g}", f"{seconds:.2f}", f"{package} {version(package)}"]
    with RECORD.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*Job._fields, "hypervolume", "seconds", "version"])
        writer.writerows([*job, *rows[job]] for job in sorted(rows))


def is_known(job, out):
    return job.path(out).exists() or job in recorded()


def outcome(job, out):
    """A known run's score and its seconds."""
    volume, seconds, *_ = measured(job, out) if job.path(out).exists() else recorded()[job]
    return float(volume) / best_volume(job.problem, out), float(seconds)


class Medians(NamedTuple):
    """Of a contender's known runs on one problem with one budget."""

    score: float
    seconds: float
    runs: int
    complete: bool

    def text(self, field, style):
        if not self.runs:
            return "-"
        return format(getattr(self, field), style) + ("" if self.complete else f" [{self.runs}]")


def medians(jobs, out):
    found = [outcome(job, out) for job in jobs if is_known(job, out)]
    score, seconds = np.median(found, axis=0) if found else (np.nan, np.nan)
    return Medians(score, seconds, len(found), len(found) == len(jobs))


def label(name):
    problem = problem_named(name)
    constraints = f", {problem.constraints}" if problem.constrained else ""
    return f"{name} ({problem.objectives}, {problem.variables}{constraints})"


def print_markdown(title, header, rows):
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")


def mean_ranks(found, contenders, names, budget):
    """A text per contender, and the number of problems. Equal medians share their ranks."""
    rows = [[found[contender, name, budget] for contender in contenders] for name in names]
    scores = [[-cell.score for cell in row] for row in rows if all(cell.complete for cell in row)]
    if not scores:
        return ["-"] * len(contenders), 0
    return [f"{rank:.2f}" for rank in rankdata(scores, axis=1).mean(axis=0)], len(scores)


def print_tables(title, found, contenders, names, budgets):
    def cells(name, field, style):
        return [
            " / ".join(found[contender, name, budget].text(field, style) for budget in budgets)
            for contender in contenders
        ]

    title = f"{title}, at {' / '.join(map(str, budgets))} evaluations"
    ranks, counts = zip(*(mean_ranks(found, contenders, names, n) for n in budgets), strict=True)
    last = f"**mean rank** on {' / '.join(map(str, counts))} problems"
    rows = [[label(name), *cells(name, "score", ".3f")] for name in names]
    rows.append([last, *map(" / ".join, zip(*ranks, strict=True))])
    header = ["problem (objectives, variables, constraints)", *contenders]
    print_markdown(f"{title}: median share of the hypervolume", header, rows)

    rows = [[name, *cells(name, "seconds", ".2f")] for name in names]
    print_markdown(f"{title}: median CPU seconds", ["problem", *contenders], rows)


def print_verdicts(budget, out):
    """On the seeds that all three have run, so that unfinished runs compare like with like."""
    level, shares = [], []
    for name in BAYESIAN:
        runs = [
            [Job(c, name, budget, seed) for c in BAYESIAN_CONTENDERS] for seed in BAYESIAN_SEEDS
        ]
        runs = [row for row in runs if all(is_known(job, out) for job in row)]
        ours, *peers = (medians([row[k] for row in runs], out) for k in range(3))
        if ours.runs:
            level.append(ours.score >= max(peer.score for peer in peers) - LEVEL)
            shares.append(ours.seconds / peers[0].seconds)
    if level:
        print(
            f"\nAt {budget}, swarmkit is ahead of both or within {LEVEL} on {sum(level)} of "
            f"{len(level)} problems, in at most {max(shares):.1%} of qLogNEHVI's time."
        )


def report(title, names, out):
    jobs = sorted(job for contender in CONTENDERS for job in jobs_of(contender, names))
    groups = itertools.groupby(jobs, lambda job: job[:3])
    found = {key: medians(list(group), out) for key, group in groups}
    begun = [name for name in CONTENDERS if any(c.runs for k, c in found.items() if k[0] == name)]
    budgets = BAYESIAN_BUDGETS if names is BAYESIAN else BUDGETS
    if everywhere := [contender for contender in begun if contender != "gp"]:
        print_tables(title, found, everywhere, names, budgets)
    for budget in budgets if names is BAYESIAN else ():
        print_verdicts(budget, out)
    if "gp" in begun:
        print_tables("Beside one seed of the GP sampler", found, begun, AFFORDABLE, BUDGETS[:1])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, required=True, help="where the runs are kept")
    parser.add_argument(
        "--contenders", nargs="*", choices=CONTENDERS, help="run only these; none just prints"
    )
    parser.add_argument("--training", action="store_true", help="take the problems for tuning")
    parser.add_argument("--bayesian", action="store_true", help="take BoTorch's ten problems")
    parser.add_argument("--redo", action="store_true", help="discard these contenders' runs first")
    parser.add_argument("--record", action="store_true", help=f"add peers' runs to {RECORD.name}")
    options = parser.parse_args()
    if options.redo and not options.contenders:
        parser.error("--redo needs --contenders")

    title, names = ("Training", TRAINING) if options.training else ("Held out", HELD_OUT)
    if options.bayesian:
        title, names = "BoTorch's problems", BAYESIAN
    contenders = CONTENDERS if options.contenders is None else options.contenders
    jobs = [job for contender in contenders for job in jobs_of(contender, names)]
    if options.redo:
        for job in jobs:
            for evaluations in range(LEG, job.evaluations + 1, LEG):
                job._replace(evaluations=evaluations).path(options.out).unlink(missing_ok=True)
    for job in jobs:
        if not job.path(options.out).exists():
            run(job, options.out)
    if options.record:
        record(options.out)
    report(title, names, options.out)


if __name__ == "__main__":
    main()
