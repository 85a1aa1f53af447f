"""The report's numbers as Typst markup. `data.TOPIC` there is from `scripts/TOPIC/quoted.py`."""

import json

from lib.design import COMMITTED, PAPER_SETTINGS
from lib.job import Job
from scripts.documents.markup import markup
from scripts.examples import quoted as examples
from scripts.features import quoted as features
from scripts.recovery import quoted as recovery
from scripts.replication import quoted as replication
from scripts.smoothing import quoted as smoothing
from scripts.solvers import quoted as solvers

_DRAWS = ("draws", "side_draws", "study_draws", "feature_draws")
_CASES = ("study_problems", "study_regularizers", "noise_levels")


def main(job: Job) -> None:
    text = {
        **{key: job[key] for key in ("size", "draws", "side_draws", "study_draws")},
        **{key: f"{job[key]:g}" for key in ("eta", "delta")},
        "seed": str(job["seed"]),
        "examples": examples.numbers(job),
        "replication": replication.numbers(job),
        "recovery": recovery.numbers(job),
        "smoothing": smoothing.numbers(job),
        "regimes": features.regimes(job),
        "solvers": solvers.numbers(job),
    }
    plain = {
        "problems": job["problems"],
        "changed": [
            f"{key} = {job[key]:g}" for key, value in PAPER_SETTINGS.items() if job[key] != value
        ],
        "reduced": [
            *(key for key in _DRAWS if job[key] < COMMITTED[key]),
            *(key for key in _CASES if len(job[key]) < len(COMMITTED[key])),
        ],
    }
    job.output.write_text(json.dumps(markup(text) | plain, indent=1), "utf-8")
