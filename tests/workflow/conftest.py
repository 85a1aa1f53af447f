import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from nearreg.cli import main


class Compendium:
    """A copy of the compendium with the small config as its own."""

    def __init__(self, root):
        self.root = root

    def __truediv__(self, path):
        return self.root / path

    def snakemake(self, *arguments, succeeds=True, cores=4, **environment):
        # The PATH of someone who has not activated the environment.
        environment = os.environ | {"PATH": os.defpath} | environment
        command = [sys.executable, "-m", "snakemake", "--cores", str(cores), *arguments]
        done = subprocess.run(
            command, cwd=self.root, env=environment, capture_output=True, text=True
        )
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout + done.stderr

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


def build(folder):
    root = folder / "a folder"
    shutil.rmtree(root, ignore_errors=True)
    assert main(["reproduce", "--no-build", str(root)]) == 0
    shutil.rmtree(root / "figures")
    shutil.copy(Path(__file__).with_name("small.yaml"), root / "workflow/config.yaml")
    (folder / "build.log").write_text(Compendium(root).snakemake("all", "safeguards"), "utf-8")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The first of pytest's workers builds it, and each gets a copy of its own."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    with (shared / "build.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "build.log").exists():
            build(shared)
    own = tmp_path_factory.mktemp("built") / "a folder"
    compendium = Compendium(shutil.copytree(shared / "a folder", own))
    compendium.log = (shared / "build.log").read_text("utf-8")
    return compendium


@pytest.fixture
def copy(built, tmp_path):
    """A built compendium that a test may change."""
    return Compendium(shutil.copytree(built.root, tmp_path / "copy"))
