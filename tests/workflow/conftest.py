import fcntl
import os
import shutil
from pathlib import Path

import pytest

from compendium import Compendium
from nearreg.cli import main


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
