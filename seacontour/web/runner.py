"""Carry out jobs: in a process of the server's own, or for Celery."""

import os
import sys
from collections.abc import Callable
from functools import partial

from flask import Flask, g

from components.forms.page import PAGES
from seacontour.web.downloads import make_file
from services.analysis.analysis import Analysis
from services.analysis.slow import SLOW_STAGES
from services.compute import jobs
from services.study.study import Study


def prepared(load_app: Callable[[], Flask]) -> Callable[[str], None]:
    """Set this process up for jobs, and return the function that carries one out."""
    jobs.prepare_process()
    compute = partial(_compute, load_app())

    def run(message: str) -> None:  # Celery cannot make a task of a lambda
        jobs.run(message, compute)

    return run


def _compute(server: Flask, job: jobs.Job, progress: jobs.Progress) -> object:
    arguments = dict(job.arguments)
    study = Study.from_token(arguments.pop("study"))
    if job.stage in SLOW_STAGES:
        return SLOW_STAGES[job.stage].result(Analysis(study), progress)
    if job.stage == "download":
        return make_file(study, progress=progress, **arguments)
    with server.test_request_context():
        g.user = arguments["user"]
        return PAGES[arguments["page"]].draw_for_job(study, arguments["kept"])


def main(load_app: Callable[[], Flask]) -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a library prints is not an answer
    run = prepared(load_app)
    for message in sys.stdin:
        run(message)
        try:
            print(file=answers, flush=True)
        except OSError:
            os._exit(0)  # the server has gone
