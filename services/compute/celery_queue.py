"""Background jobs on other machines, through Celery and Redis."""

from functools import cache
from typing import Any

from celery import Celery

from services.store.configuration import configuration

_TASK = "seacontour.job"


@cache
def _queue() -> Any:
    queue = Celery("seacontour", broker=configuration().redis_url)
    queue.conf.update(
        task_default_queue="seacontour",
        task_ignore_result=True,
        accept_content=["json"],
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    return queue


def send(message: str) -> None:
    _queue().send_task(_TASK, (message,), retry=False)


def work(run: Any) -> None:
    _queue().task(name=_TASK)(run)
    options = ["--without-gossip", "--without-mingle", f"--concurrency={configuration().jobs}"]
    _queue().worker_main(["--quiet", "worker", *options])
