"""Run one slow stage of a study as a job: in a process of its own, or for Celery."""

import sys
from functools import partial

from services.analysis.contours import ContourStages
from services.analysis.slow import SLOW_STAGES
from services.compute import jobs
from services.study.study import Study


def run(switch: str, token: str, slot: int) -> None:
    stage, stages = SLOW_STAGES[switch], ContourStages(Study.from_token(token))
    jobs.run(stage.job(stages), slot, partial(stage.result, stages))


if __name__ == "__main__":
    jobs.prepare_process()
    run(sys.argv[1], sys.argv[2], int(sys.argv[3]))
