"""The config, targets and table columns of each release keep working."""

import json
import shutil

import pytest
import yaml

from oracles import ROOT

DATA = ROOT / "tests/released/data"
LATER = ("0.2.0", "0.3.0", "0.4.0", "0.5.0", "0.6.0")
FOLDERS = {"0.1.0": DATA / "0.1.0"} | {version: DATA / version for version in LATER}
every_release = pytest.mark.parametrize("folder", FOLDERS.values(), ids=FOLDERS)


def studied(config):
    """The columns that a table has for the regularizers of the study."""
    names = yaml.safe_load(config.read_text("utf-8"))["study_regularizers"]
    return {f"error_{name}" for name in names}


@every_release
def test_the_released_config_and_targets_give_a_plan(copy, folder):
    """This fails for a new config key that has no default."""
    released = json.loads((folder / "workflow.json").read_text())
    shutil.copy(folder / "config.yaml", copy / "workflow/config.yaml")
    assert set(released["rules"]) <= copy.planned("--forceall", *released["rules"])
    assert "paper" in copy.planned(*released["files"])


@every_release
def test_each_table_keeps_its_columns_in_their_order(built, folder):
    left_out = studied(folder / "config.yaml") - studied(built / "workflow/config.yaml")
    for table, columns in json.loads((folder / "workflow.json").read_text())["columns"].items():
        released = [name for name in columns if name not in left_out]
        header = (built / f"figures/tables/{table}.csv").read_text("utf-8").splitlines()[0]
        assert header.split(",")[: len(released)] == released
