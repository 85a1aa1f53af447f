# The checked config, and the one way in which rules call scripts.

import json
import os
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

# The compendium runs on its own sources, whichever nearreg is installed.
SEARCH_PATH = [str(Path(folder).resolve()) for folder in ("src", "workflow")]
sys.path[:0] = SEARCH_PATH
os.environ["PYTHONPATH"] = os.pathsep.join(SEARCH_PATH)

import nearreg
from lib import configuration, design, pairs, software
from lib.sources import script, sources

try:
    config.update(configuration.checked(config))
    pairs.protect_edits(Path("notebooks"))
except ValueError as error:
    raise WorkflowError(str(error)) from None

PYTHON = sys.executable
SOFTWARE = software.fingerprint()
RUN = "{PYTHON:q} {input.code[0]:q} {params.settings:q} --inputs {input.data:q} --outputs {output:q} > {log:q} 2>&1"

TABLES = [*config["problems"], *design.TABLES]
FIGURES = [*(f"{problem}_solutions" for problem in config["problems"]), *design.FIGURES]
NOTEBOOKS = sorted(path.stem for path in Path("notebooks").glob("*.py"))

# The medians of the ablation and the features differ by factors, which a few draws show.
FEW_DRAWS = min(config["side_draws"], 31)

# A job holds a few n x n matrices, and its problem's noise draws.
MOST_DRAWS = max(config["draws"], config["side_draws"], config["study_draws"])
MEMORY_MB = 600 + config["size"] * (200 * config["size"] + 24 * MOST_DRAWS) // 10**6


def minutes(solves=0):
    """A generous limit on the run time of a job with this many solves."""
    return 10 + round(max(1, config["size"] / 200) ** 2 * (1 + solves / 2000))


def settings(*keys, **fixed):
    """A job's wildcards, these config keys and the software, as JSON. A change reruns the job."""
    chosen = {key: config[key] for key in keys} | fixed | {"software": SOFTWARE}
    return lambda wildcards: json.dumps(chosen | dict(wildcards.items()))


def computed(*tables):
    return [f"results/tables/{table}.csv" for table in tables]


def figure(name):
    return multiext(f"figures/{name}", ".pdf", ".png")


wildcard_constraints:
    problem="|".join(nearreg.problems.NAMES),
    regularizer="|".join(nearreg.REGULARIZERS),
    table=r"\w+",
    multiple=r"\d+",
    batch=r"\d+",
