"""The workers of a Dask cluster."""

import pickle
import threading
import uuid
from concurrent.futures import CancelledError, Future, InvalidStateError, wait
from contextlib import suppress
from typing import Any

from swarmkit.base.errors import InputError, SwarmkitError, warn
from swarmkit.base.python_files import explain
from swarmkit.base.version import __version__
from swarmkit.workers.parcels import pickled
from swarmkit.workers.pools import PATIENCE, SKIPPED, Around, ExecutorPool, Lost, Task

_AHEAD = 4  # runs handed out for each thread, so that none waits for the network
_CONNECT_SECONDS = 10

_called_off = set[str]()  # in a worker: the tickets of tasks that must not begin
_this_thread = threading.local()


class ClusterPool(ExecutorPool):
    """All tasks go out at once, unless they are `whole_runs`. `options` are `client.submit`'s."""

    def __init__(self, client: Any, around: Around, *, whole_runs: bool, **options: Any) -> None:
        super().__init__(client, around)
        self._client, self._whole_runs, self._ticket = client, whole_runs, uuid.uuid4().hex
        self._options = options | {"pure": False}
        self._calls, self.workers = 0, sum(client.nthreads().values())
        if whole_runs and not self.workers:
            warn("The scheduler has no workers yet. Waiting for one.")

    def _room(self) -> int:
        if self.queues and not self._whole_runs:
            return super()._room()
        if self._calls % 50 == 0 or not self.workers:  # workers come and go
            self.workers = sum(self._client.nthreads().values())
        self._calls += 1
        return (_AHEAD if self.queues else 1) * max(1, self.workers)

    def _submit(self, task: Task) -> Future[Any]:
        """Not through Dask's executor, which raises or hangs if a worker dies as it answers."""
        sent = self._client.submit(_work, pickled(task), self._ticket, __version__, **self._options)
        future = Future[Any]()
        future.add_done_callback(lambda it: it.cancelled() and (sent.cancelled() or sent.cancel()))
        self._client.loop.add_callback(_relay, sent, future)
        return future

    def _finished(self, futures: list[Future[Any]]) -> list[Future[Any]]:
        """Dask blames a death on all the tasks at a worker, so such a task must be tried alone."""
        done = super()._finished(futures)
        if self._whole_runs or not any(map(_killed, done)):
            return done
        while not all(future.done() for future in futures):
            wait(futures, PATIENCE)
        return futures

    def _answer(self, future: Future[Any], task: Task) -> Any:
        if _killed(future) and not self._whole_runs:
            future = self._submitted(task)
        if _killed(future):
            return Lost("it killed every Dask worker that tried it.", by_task=True)
        if future.cancelled():
            raise SwarmkitError("The Dask scheduler is gone. The finished work is kept.")
        return future.result()

    def _call_off(self, running: dict[Future[Any], Any]) -> None:
        """Dask would cancel a task that has begun too, so the workers skip the others instead."""
        with suppress(Exception):
            if self._client.run(_skip, self._ticket, on_error="return"):
                return
        super()._call_off(running)  # no worker is left

    def _abandon(self, futures: Any) -> None:
        self._ticket = uuid.uuid4().hex
        super()._abandon(futures)


async def _relay(sent: Any, future: Future[Any]) -> None:
    """Give `future` the outcome of Dask's."""
    with suppress(InvalidStateError):  # it was cancelled meanwhile
        try:
            answer = await sent
        except BaseException as error:
            if sent.cancelled():
                future.cancel()
                future.set_running_or_notify_cancel()  # which wakes those that wait for it
            else:
                future.set_exception(error)
        else:
            future.set_result(answer)


def _killed(future: Future[Any]) -> bool:
    """Waits for it."""
    from distributed import KilledWorker

    with suppress(CancelledError):
        return isinstance(future.exception(), KilledWorker)
    return False


def _skip(ticket: str) -> None:
    _called_off.add(ticket)


def _work(task: bytes, ticket: str, version: str) -> Any:
    """Opaque to the scheduler, which would otherwise load users' code to look at it."""
    if version != __version__:
        raise SwarmkitError(f"A Dask worker has swarmkit {__version__}, and this is {version}.")
    _this_thread.works = True
    if ticket in _called_off:
        return SKIPPED
    try:
        loaded = pickle.loads(task)
    except Exception as error:
        return Lost(explain(error) + advice(error))
    return loaded()


def advice(error: BaseException) -> str:
    """What to add to the message of an `error` that may come of being on a Dask worker."""
    if not (isinstance(error, ModuleNotFoundError) and hasattr(_this_thread, "works")):
        return ""
    return (
        ". A Dask worker is sent only the neighbouring files that a problem's or plugin's file "
        "imports at its top: import it there, or install it on every worker."
    )


def connect(address: str) -> Any:
    """A client of the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask: install swarmkit-pso with the "dask" extra.'
        ) from None
    if not address.strip():
        raise InputError("The scheduler's address is empty.")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
