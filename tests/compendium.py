"""A copy of the compendium, and Snakemake run in it.

The tests run Snakemake some 150 times, and its imports take longer than most of those runs. So a
run is forked from a process that has imported Snakemake once. It still reads the Snakefile anew,
and each of its jobs is a new Python.
"""

import gc
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_FORKS = multiprocessing.get_context("forkserver")
# Snakemake imports the others as it goes. Nothing of the compendium may be among them.
_FORKS.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report", "jinja2", "jsonschema", "pandas", "smart_open"]
)


class Compendium:
    """A copy of the compendium with the small config as its own."""

    def __init__(self, root):
        self.root = root

    def __truediv__(self, path):
        return self.root / path

    def snakemake(self, *arguments, succeeds=True, cores=4, **variables):
        """What it printed. Variables of the environment take a new Python, which reads them."""
        # The PATH of someone who has not activated the environment.
        environment = os.environ | {"PATH": os.defpath} | variables
        # The copy is thrown away, so its jobs need not each compile the package.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        run = _in_a_new_python if variables else _in_a_fork
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "log")
            status = run(["--cores", str(cores), *arguments], self.root, environment, log)
            said = log.read_text("utf-8")
        assert (status == 0) == succeeds, said
        return said

    def planned(self, *arguments):
        """The rules that a build would run."""
        lines = self.snakemake("--dry-run", *arguments).splitlines()
        return {line.split()[1][:-1] for line in lines if line.startswith(("rule ", "localrule "))}

    def edit(self, path, old, new):
        text = (self / path).read_text(encoding="utf-8")
        assert old in text
        (self / path).write_text(text.replace(old, new, 1), encoding="utf-8")

    def outputs(self):
        patterns = ("figures/**/*.*", "notebooks/*.ipynb", "paper/*.pdf")
        files = (path for pattern in patterns for path in self.root.glob(pattern))
        return {path.relative_to(self.root).as_posix(): path.read_bytes() for path in files}


def _in_a_new_python(arguments, folder, environment, log):
    command = [sys.executable, "-m", "snakemake", *arguments]
    with log.open("ab") as stream:
        return subprocess.call(command, cwd=folder, env=environment, stdout=stream, stderr=stream)


def _in_a_fork(*call):
    fork = _FORKS.Process(target=_as_snakemake, args=call)
    fork.start()
    fork.join()
    return fork.exitcode


def _as_snakemake(arguments, folder, environment, log):
    from snakemake.cli import main

    gc.freeze()  # or the first collection would copy all the memory that the fork shares
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.dont_write_bytecode = False
    with log.open("ab") as stream:
        for descriptor in (1, 2):
            os.dup2(stream.fileno(), descriptor)
    sys.argv = ["snakemake", *arguments]
    main(arguments)
