# The checked config, and the one way in which rules call scripts.

import json
import os
import subprocess
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import min_version

min_version("8.20")

# The compendium runs on its own sources, whichever nearreg is installed. What is imported here
# must need only Snakemake and the standard library: the jobs may run on another Python.
SEARCH_PATH = [str(Path(folder).resolve()) for folder in ("src", "workflow")]
sys.path[:0] = SEARCH_PATH

import set_up
from lib import design, own_regularizers
from running import configuration, progress, rule_graph, shipped, software, sources

try:
    config.update(configuration.checked(config))
except ValueError as error:
    raise WorkflowError(str(error)) from None

SOFTWARE = software.for_the_jobs()
PYTHON = SOFTWARE.python
os.environ["PYTHONPATH"] = SOFTWARE.search_path(SEARCH_PATH)
if SOFTWARE.lacking:
    logger.warning(SOFTWARE.notice())
for warning in software.overrides(os.environ["PYTHONPATH"]):
    logger.warning(warning)

FIRST_RUN = shipped.mark_the_first_run()

RUN = "{PYTHON:q} {input.code[0]:q} {params.settings:q} --inputs {input.data:q} --outputs {output:q} > {log:q} 2>&1"

# With a digest of its file, so that a changed matrix is solved with again.
OWN_REGULARIZERS = {
    name: own_regularizers.with_digest(rest) for name, rest in config["own_regularizers"].items()
}

# Each topic adds its own.
TABLES, FIGURES = [], []

# The medians of the ablation and the features differ by factors, which a few draws show.
FEW_DRAWS = min(config["side_draws"], 31)

# A job holds a few n x n matrices, and its problem's noise draws.
MOST_DRAWS = max(config["draws"], config["side_draws"], config["study_draws"])
MEMORY_MB = 600 + config["size"] * (200 * config["size"] + 24 * MOST_DRAWS) // 10**6


def script(name):
    """What a job that runs workflow/scripts/NAME.py depends on. The script itself comes first."""
    return [*sources.of(Path(f"workflow/scripts/{name}.py")), FIRST_RUN]


def minutes(solves=0):
    """A generous limit on the run time of a job with this many solves."""
    return 10 + round(max(1, config["size"] / 200) ** 2 * (1 + solves / 2000))


def settings(*keys, packages=software.NUMBERS, **fixed):
    """A job's wildcards, these config keys and the software, as JSON. A change reruns the job."""
    chosen = {key: config[key] for key in keys} | fixed
    chosen["software"] = SOFTWARE.fingerprint(packages)

    def with_wildcards(wildcards):
        named = [wildcards.get("regularizer"), *chosen.get("study_regularizers", [])]
        named += chosen.get("regularizers", [])
        own = {name: rest for name, rest in OWN_REGULARIZERS.items() if name in named}
        return json.dumps(chosen | dict(wildcards.items()) | {"own_regularizers": own})

    return with_wildcards


def computed(*tables):
    return [f"results/tables/{table}.csv" for table in tables]


def reported(path, category):
    """An output that `snakemake --report` shows."""
    return report(path, caption="../report/caption.rst", category=category)


def figure(name):
    return [f"figures/{name}.pdf", reported(f"figures/{name}.png", "Figures")]


def published(tables):
    return expand("figures/tables/{table}.{suffix}", table=tables, suffix=["csv", "md"])


def prepare_for_the_jobs():
    """Called before the first job and not in a dry run, so a failure leaves every output alone."""
    if SOFTWARE.lacking:
        try:
            SOFTWARE.install()
        except set_up.SetUpError as error:
            raise WorkflowError(str(error)) from None
    edits = subprocess.run(
        [PYTHON, "-m", "scripts.documents.pairs"], capture_output=True, text=True
    )
    if edits.returncode:
        raise WorkflowError(edits.stderr)
    shipped.keep_the_tables()


wildcard_constraints:
    problem="|".join(configuration.PROBLEMS),
    regularizer="|".join([*configuration.REGULARIZERS, *config["own_regularizers"]]),
    kernel="|".join(sorted({*design.SEARCH_KERNELS, *design.SMOOTHING_KERNELS})),
    table=r"\w+",
    multiple=r"\d+",
    batch=r"\d+",
