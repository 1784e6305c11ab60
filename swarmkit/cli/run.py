"""Optimize one problem, and write the best solutions, their plot and the settings to a folder."""

import argparse
import copy
import itertools
import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from swarmkit.base.errors import InputError, warn
from swarmkit.base.files import anchored, printable
from swarmkit.cli import options
from swarmkit.cli.run_report import RunScores, Scorer, summary
from swarmkit.loop.budget import Budget
from swarmkit.problem.problem import Problem
from swarmkit.recipe.conditions import facts_of
from swarmkit.recipe.recipe import Recipe, load_recipe, settled
from swarmkit.registry.sources import load_problem, problem_file
from swarmkit.runs.checkpoint.claim import Claim
from swarmkit.runs.checkpoint.settings import differences
from swarmkit.runs.driver import Driver
from swarmkit.runs.evaluation.failures import ON_ERROR, EvaluationError, keeps_going
from swarmkit.runs.folder import DIAGNOSIS, FILES, RunFolder
from swarmkit.runs.going_on import count_from, poorer_measurement
from swarmkit.runs.log.log import LOG
from swarmkit.runs.opening import (
    MODELLED,
    SMALL_BUDGET,
    chosen_recipe,
    make_ready,
    open_run,
    require_function,
    saved_run,
)
from swarmkit.runs.progress import compile_notice, evaluations_bar
from swarmkit.runs.result.result import Result
from swarmkit.runs.run import Run
from swarmkit.workers.opening import pool_for_evaluations
from swarmkit.workers.pools import Pool

_DEFAULT_EVALUATIONS = 20_000
_WITHOUT_RECIPE = (
    f". Without one, `surrogate` runs for up to {SMALL_BUDGET} evaluations, and `default` for more"
)


class _Once(argparse.Action):
    """A second value would otherwise replace the first in silence."""

    def __call__(self, parser: Any, args: Any, value: Any, option: str | None = None) -> None:
        if getattr(args, self.dest) is not None:
            parser.error(f"{option} takes one path. Join several tables into one file.")
        setattr(args, self.dest, value)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recipe", nargs="?", metavar="RECIPE", help=options.RECIPE_HELP + _WITHOUT_RECIPE)
    options.add_set_option(parser)
    add(
        "--seed",
        type=int,
        metavar="N",
        help="the random seed (default: a new one, which is recorded)",
    )
    add(
        "--start",
        action=_Once,
        type=Path,
        metavar="PATH",
        help="points to try first: a CSV file or a run's folder",
    )
    add(
        "--known",
        action=_Once,
        type=Path,
        metavar="PATH",
        help="points that are already evaluated, with their values: a log, or a run's folder",
    )

    add(
        "--goals",
        action="append",
        metavar="NAME=VALUE,...",
        help="seek the designs that are at least this good, or else the nearest: values by name, "
        'or one for each objective, or "none" to drop those of a run that goes on (repeatable)',
    )

    group = parser.add_argument_group("problem")
    add = group.add_argument
    add("--problem", required=True, help="a name from `swarmkit list problems`, or file.py:name")
    add(
        "--objectives",
        type=int,
        metavar="M",
        help="the number of objectives, if the problem lets you choose",
    )
    add("--variables", type=int, metavar="N", help="short for --option variables=N")
    add(
        "--shift",
        type=int,
        nargs="?",
        const=1,
        metavar="SEED",
        help="move a benchmark's optimum to a random place, chosen by SEED (default: 1)",
    )
    options.add_assignments(group, "--option", "an option of the problem")

    note = f"The run stops at the first limit; without any, at {_DEFAULT_EVALUATIONS} evaluations."
    add = parser.add_argument_group("budget", note).add_argument
    add("--evaluations", type=float, metavar="N", help="stop after evaluating N points")
    add("--generations", type=float, metavar="N", help="stop after N generations")
    add("--seconds", type=float, metavar="S", help="stop after S seconds")
    add(
        "--patience",
        type=float,
        metavar="N",
        help="stop once N evaluations have hardly improved the front",
    )

    add = parser.add_argument_group("evaluation").add_argument
    add("--workers", type=int, default=1, metavar="N", help="evaluate in N parallel processes")
    add(
        "--asynchronous",
        action="store_true",
        help="give a free worker its next point without waiting for the others",
    )
    add(
        "--timeout",
        type=float,
        metavar="S",
        help="kill an evaluation after S seconds, and count it as failed",
    )
    add(
        "--on-error",
        choices=ON_ERROR,
        default="stop",
        help="if the function raises: stop (the default), or count the evaluation as failed",
    )

    add("--retry", action="store_true", help="begin with the points that failed before")

    group = parser.add_argument_group("output")
    group.add_argument(
        "--out", type=Path, metavar="DIR", help="the folder to write (default: a new one in runs/)"
    )
    group.add_argument("--log", action="store_true", help=f"add each evaluation to DIR/{LOG}")
    group.add_argument(
        "--diagnose", action="store_true", help="record each generation, and draw DIR/diagnosis.png"
    )
    group.add_argument(
        "--complete", action="store_true", help="write every non-dominated design, however many"
    )
    options.add_scoring_option(group)
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--resume",
        action="store_true",
        help="go on with the run in DIR, if any, also to a larger budget",
    )
    add("--overwrite", action="store_true", help="replace the run in DIR")


def execute(args: argparse.Namespace) -> int:
    if args.resume and args.out is None:
        raise InputError("--resume needs --out DIR, the folder of the unfinished run.")
    home = Path.cwd()
    named = load_recipe(args.recipe, dict(args.set)) if args.recipe and not args.resume else None
    problem, how = _problem(args), {"asynchronous": args.asynchronous, "timeout": args.timeout}
    with Claim() as claim, compile_notice():
        with pool_for_evaluations(args.workers, None, **how) as pool:
            with chdir(home):  # the problem's file may have left it
                claim.take(args.out and RunFolder(args.out).checkpoint, args.out)
                run, extend = _opened(args, problem, named)
                scorer = Scorer.of(problem, dict(args.scoring))
                if run.recorder is not None:
                    run.recorder.reference = scorer.reference
                known = args.known and anchored(args.known)
                # All input is checked by now, and only now is the folder touched.
                names = run.recipe.name, problem.name
                folder = RunFolder(args.out) if args.out else RunFolder.unused(*names)
            claim.take(folder.checkpoint, folder.name, writing=True)
            files = FILES + DIAGNOSIS * (run.recorder is not None)
            asked = {"resume": args.resume, "overwrite": args.overwrite, "extend": extend}
            folder.prepare(files, known=known, **asked)
            result = _finished(args, run, folder, pool)
        scores = scorer.score(result)
        folder.write(result, run.recipe, _facts(args, run, scores))
    for line in summary(problem, run.recipe, result, scores, run.dispatch.last_failure):
        print(printable(line))
    print(printable(f"Wrote {', '.join(files + (LOG,) * bool(run.dispatch.log))} to {folder.name}"))
    return 0


def _opened(args: argparse.Namespace, problem: Problem, named: Recipe | None) -> tuple[Run, bool]:
    """The new run or the unfinished one; and whether it goes on from a finished one."""
    saved = saved_run(RunFolder(args.out).checkpoint) if args.resume else None
    budget, earlier = saved.budget if saved else Budget(_DEFAULT_EVALUATIONS), None
    if (limits := (args.evaluations, args.generations, args.seconds)) != (None, None, None):
        budget = Budget(*limits)
        earlier = RunFolder(args.out).to_extend(budget, args.retry) if args.resume else None
    first, seed, known = earlier.first_budget if earlier else budget, args.seed, args.known
    source = args.recipe or (MODELLED if earlier and earlier.result.recipe == MODELLED else None)
    recipe = named or chosen_recipe(source, dict(args.set), problem, first, saved)
    goals = _goals(args.goals)
    if earlier:
        _require_same(args, earlier.result, problem, settled(recipe, facts_of(problem, first)))
        seed, known = earlier.result.seed, args.out
        goals = earlier.result.goals if goals is None else goals
    more = {"patience": args.patience, "diagnose": args.diagnose, "retry": args.retry or None}
    more["goals"] = goals
    run = open_run(problem, recipe, first, seed, args.start, saved=saved, known=known, **more)
    if earlier:
        count_from(run, earlier.result, budget, earlier.seconds)
        if fault := poorer_measurement(run):
            raise InputError(f"{args.out} is left as it is. {fault}")
    return run, earlier is not None


def _goals(given: list[str] | None) -> Any:
    """`--goals` as `optimize` takes them. A comma is part of a name unless it follows a value."""
    if given is None or given == ["none"]:
        return given and {}
    text = ",".join(given)
    if "=" not in text:
        return [_number(each) for each in text.split(",")]
    pairs = re.findall(r"(.+?)=([^,=]*)(?:,|$)", text)
    has_sign = any(name.endswith(("<", ">")) for name, _ in pairs)
    if has_sign or ",".join(map("=".join, pairs)) != text or len(dict(pairs)) < len(pairs):
        hint = " The problem says which way is better." * has_sign
        raise InputError(f"--goals takes NAME=VALUE, once for each name; got {text!r}.{hint}")
    return {name.strip(): _number(value) for name, value in pairs}


def _number(text: str) -> float | str | None:
    try:
        return None if text.strip() == "none" else float(text)
    except ValueError:
        return text


def _require_same(args: argparse.Namespace, then: Result, problem: Problem, recipe: Recipe) -> None:
    old = {"problem": then.problem, "seed": then.seed, "recipe": load_recipe(then.tables).tables}
    new = {"problem": problem.name, "recipe": recipe.tables}
    new |= {} if args.seed is None else {"seed": args.seed}
    if faults := "; ".join(itertools.islice(differences(old, old | new), 5)):
        raise InputError(
            f"{args.out} holds another run: {faults}. To go on from its evaluations, give it as "
            "--known, with another --out."
        )


def _finished(args: argparse.Namespace, run: Run, folder: RunFolder, pool: Pool) -> Result:
    make_ready(run, folder.path / LOG if args.log or run.dispatch.log else None, args.retry, pool)
    with _keeping_work(folder, run, args.overwrite), evaluations_bar(run, lasting=False) as watch:
        driver = Driver(run, folder.checkpoint, watch)
        result = driver.finish(keeps_going(args.on_error), pool, asynchronous=args.asynchronous)
    try:
        return result.complete() if args.complete else result
    except InputError as error:  # which must not cost the run
        warn(str(error))
        return result


def _problem(args: argparse.Namespace) -> Problem:
    """The problem to run. One from a file is called after its variable, or else its file."""
    problem = load_problem(args.problem, args.objectives, _problem_options(args))
    require_function(problem)
    if problem.name == "problem" and (file := problem_file(args.problem)):
        problem, name = copy.copy(problem), args.problem.rpartition(".py")[2].lstrip(":")
        problem.name = name if name.isidentifier() and name != "problem" else file.stem
    return problem


def _problem_options(args: argparse.Namespace) -> dict[str, Any]:
    short = {"variables": args.variables, "shift": args.shift}
    return dict(args.option) | {key: value for key, value in short.items() if value is not None}


@contextmanager
def _keeping_work(folder: RunFolder, run: Run, overwrite: bool) -> Iterator[None]:
    """If the run stops early, show the function's traceback, and say what was kept."""
    try:
        yield
    except BaseException as error:
        if isinstance(error, EvaluationError):
            print(printable(error.traceback), end="", file=sys.stderr)
        so_far = vars(error).get("result")
        if isinstance(so_far, Result):
            so_far.to_csv(folder.partial_front)
            notice = (
                f"Stopped after {so_far.evaluations:,} evaluations; see "
                f"{folder.name / folder.partial_front.name}. To go on, repeat the command with "
                f"--out {shlex.quote(str(folder.name))} --resume"
            )
            notice += " in place of --overwrite" * overwrite
            if isinstance(error, EvaluationError):
                notice += ". Add --on-error continue to count such a point as failed."
            print(printable(notice), file=sys.stderr)
        elif "result" in vars(error) and (run.loop.done or not run.evaluations):
            folder.tidy()
        if isinstance(error, SystemExit):  # its code may be 0, which would pass for success
            said = (
                f"The function called sys.exit({error.code!r}).",
                *getattr(error, "__notes__", ()),
            )
            raise EvaluationError(" ".join(said)) from None
        raise


def _facts(args: argparse.Namespace, run: Run, scores: RunScores) -> dict[str, Any]:
    problem, budget = run.problem, run.loop.budget
    return {
        "budget": budget,
        **({} if run.first_budget == budget else {"first_budget": run.first_budget}),
        "problem": args.problem,
        "options": _problem_options(args),
        "variables": problem.variables,
        "objectives": problem.objectives,
        "maximize": [problem.objective_names[column] for column in problem.maximize],
        "start": args.start,
        **scores.facts(),
    }
