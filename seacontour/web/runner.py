"""Carry out jobs: in a process of the server's own, or for Celery."""

import os
import sys
from importlib import import_module

from flask import g

from components.forms.page import PAGES
from seacontour.web.downloads import make_file
from services.analysis.contours import ContourStages
from services.analysis.slow import SLOW_STAGES
from services.compute import jobs
from services.study.study import Study


def prepare() -> None:
    jobs.prepare_process()
    import_module("app")  # by name: the entry point sits above every layer, this one included


def run(message: str) -> None:
    jobs.run(message, _compute)


def _compute(job: jobs.Job, progress: jobs.Progress) -> object:
    arguments = dict(job.arguments)
    study = Study.from_token(arguments.pop("study"))
    if job.stage in SLOW_STAGES:
        return SLOW_STAGES[job.stage].result(ContourStages(study), progress)
    if job.stage == "download":
        return make_file(study, progress=progress, **arguments)
    with import_module("app").server.test_request_context():
        g.user = arguments["user"]
        return PAGES[arguments["page"]].draw_for_job(study, arguments["kept"])


def main() -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a library prints is not an answer
    prepare()
    for message in sys.stdin:
        run(message)
        try:
            print(file=answers, flush=True)
        except OSError:
            os._exit(0)  # the server has gone
