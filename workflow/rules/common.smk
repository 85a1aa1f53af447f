# The checked config, the Python of the jobs, and the helpers that the rules share.

import json
import os
import subprocess
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import min_version

min_version("8.20")

# What is imported here needs only Snakemake and the standard library.
sys.path.insert(0, str(Path("workflow").resolve()))

import set_up
from lib import captions, design
from running import configuration, shipped, software, sources

config.update(configuration.checked(config))

SOFTWARE = software.for_the_jobs()
PYTHON = SOFTWARE.python
# The compendium runs on its own sources, whichever nearreg is installed.
os.environ["PYTHONPATH"] = SOFTWARE.search_path(str(Path("src").resolve()))
for warning in SOFTWARE.warnings(os.environ["PYTHONPATH"]):
    logger.warning(warning)

FINGERPRINT = SOFTWARE.fingerprint() + sources.digest_of_the_package()
FIRST_RUN = shipped.mark_the_first_run()

# Snakemake's `script` directive would run a script in Snakemake's own Python, which may lack NumPy.
RUN = "{PYTHON:q} workflow/run_script.py {input.code[0]:q} {params.settings:q} --inputs {input:q} "
RUN_SCRIPT = RUN + "--outputs {output:q} > {log:q} 2>&1"
RUN_SCRIPT_ALOUD = RUN + "2>&1 | tee {log:q}"

# Each topic adds those of its own that the default build makes, and that are committed.
TABLES, FIGURES = [], []
# Every figure is drawn in this style, whether its script imports it or not.
STYLE = sources.of(Path("workflow/lib/style.py"))
# The config keys that make one of the paper's problems and its noise.
EXPERIMENT = "size seed eta delta shift"


def code(script):
    """The file workflow/scripts/SCRIPT.py, and then all else that a job which runs it depends on."""
    own = sources.of(Path(f"workflow/scripts/{script}.py"))
    return [*own, "workflow/run_script.py", FIRST_RUN]


def settings(keys="", **more):
    """What a script is told: these keys of the config, and the wildcards. A change reruns it."""

    def as_json(wildcards):
        chosen = {key: config[key] for key in keys.split()} | dict(wildcards.items()) | more
        named = [chosen.get("regularizer"), *chosen.get("regularizers", [])]
        named += chosen.get("study_regularizers", [])
        own = {name: rest for name, rest in config["own_regularizers"].items() if name in named}
        return json.dumps({"own_regularizers": own, "software": FINGERPRINT} | chosen)

    return as_json


def own_files(names):
    """The files that hold a reader's matrices of these names."""
    own = config["own_regularizers"]
    return [own[name]["file"] for name in names if "file" in own.get(name, {})]


def on_a_cluster(solves=0, more_mb=0):
    """A job holds a few n x n matrices, and its draws of the noise."""
    n, draws = config["size"], max(config[key] for key in ("draws", "side_draws", "study_draws"))
    return {
        "mem_mb": 600 + n * (200 * n + 24 * draws) // 10**6 + more_mb,
        "runtime": 10 + round(max(1, n / 200) ** 2 * (1 + solves / 2000)),
    }


def tables(*names):
    return [f"results/tables/{name}.csv" for name in names]


def published(names):
    return expand("figures/tables/{table}.{suffix}", table=names, suffix=["csv", "md"])


def figure(name):
    shown = report(f"figures/{name}.png", caption="../report/caption.rst", category="Figures")
    return [f"figures/{name}.pdf", shown]


def prepare_for_the_jobs():
    """Called before the first job and not in a dry run, so a failure leaves every output alone."""
    if SOFTWARE.lacking:
        try:
            SOFTWARE.install()
        except set_up.SetUpError as error:
            raise WorkflowError(str(error)) from None
    check = [PYTHON, "workflow/run_script.py", "workflow/scripts/documents/pairs.py", "{}"]
    edits = subprocess.run(check, capture_output=True, text=True)
    if edits.returncode:
        raise WorkflowError(edits.stderr)
    shipped.keep_the_tables()


wildcard_constraints:
    problem="|".join(configuration.PROBLEMS),
    regularizer="|".join([*configuration.REGULARIZERS, *config["own_regularizers"]]),
    kernel="|".join(design.SEARCH_KERNELS),
    family="|".join(design.FAMILIES),
    solver=r"[\w-]+",
    table=r"\w+",
    multiple=r"\d+",
    batch=r"\d+",
