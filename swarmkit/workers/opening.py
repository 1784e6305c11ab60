"""From a user's arguments to a pool."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from swarmkit.base.errors import InputError
from swarmkit.base.limits import positive_seconds, whole_number
from swarmkit.workers.cluster import ClusterPool, connect
from swarmkit.workers.pools import ExecutorPool, Pool
from swarmkit.workers.processes import ProcessPool
from swarmkit.workers.supervisor import Supervisor

MAX_WORKERS = 512


@contextmanager
def pool_for_evaluations(
    workers: int, executor: Any, *, asynchronous: bool = False, timeout: float | None = None
) -> Iterator[Pool]:
    """The user's executor or Dask client, or processes that end with the block, or this one.

    No process starts before the first task. An `asynchronous` run must know its executor's size,
    and may be told it by `workers`.
    """
    count = whole_number("workers", workers, 1, MAX_WORKERS)
    timeout = positive_seconds("timeout", timeout)
    if executor is not None:
        if count > 1 and not asynchronous:
            raise InputError("Give workers or executor, not both.")
        if timeout is not None:
            raise InputError("timeout needs workers in place of executor, as it kills a process.")
    with Supervisor() as supervisor:
        if executor is not None:
            pool = _around(executor, supervisor)
            pool.workers = count if count > 1 else pool.workers
            if asynchronous and not (pool.workers or isinstance(pool, ClusterPool)):
                raise InputError("This executor does not say its size: give workers too.")
            yield pool
        elif count > 1 or timeout is not None:
            with closing(ProcessPool(count, supervisor.marks, timeout)) as processes:
                yield processes
        else:
            supervisor.claim()
            yield Pool()


def _around(executor: Any, supervisor: Supervisor) -> ExecutorPool:
    if _is_client(executor):
        return ClusterPool(executor, supervisor.marking, whole_runs=False)
    if _is_client(client := getattr(executor, "_client", None)):  # from `client.get_executor()`
        return ClusterPool(client, supervisor.marking, whole_runs=False, **executor._kwargs)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask client, got {executor!r}."
        )
    return ExecutorPool(executor, supervisor.marking)


def _is_client(given: Any) -> bool:
    return hasattr(given, "get_executor")


@contextmanager
def pool_for_runs(jobs: int, scheduler: Any = None) -> Iterator[Pool]:
    """`scheduler` is a Dask scheduler's address, or a client."""
    jobs = whole_number("jobs", jobs, 1, MAX_WORKERS)
    if scheduler is not None and jobs > 1:
        raise InputError("Give jobs or a scheduler, not both.")
    with Supervisor() as supervisor, ExitStack() as stack:
        if isinstance(scheduler, str):
            scheduler = stack.enter_context(connect(scheduler))
        if _is_client(scheduler):
            yield ClusterPool(scheduler, supervisor.marking, whole_runs=True)
        elif scheduler is not None:
            raise InputError(f"scheduler must be an address or a Dask client, got {scheduler!r}.")
        elif jobs > 1:
            yield stack.enter_context(closing(ProcessPool(jobs, supervisor.marks, whole_runs=True)))
        else:
            import threadpoolctl

            which = "blas" if "OMP_NUM_THREADS" in os.environ else None
            stack.enter_context(threadpoolctl.threadpool_limits(1, which))  # as in workers
            supervisor.claim()
            yield Pool()
