"""The config, targets and table columns of release 0.1.0 keep working."""

import json
import shutil

import pytest

from oracles import ROOT

DATA = ROOT / "tests/released/data"
RELEASED = json.loads((DATA / "workflow.json").read_text())


def test_the_released_config_and_targets_give_a_plan(copy):
    """This fails for a new config key that has no default."""
    shutil.copy(DATA / "config.yaml", copy / "workflow/config.yaml")
    assert set(RELEASED["rules"]) <= copy.planned("--forceall", *RELEASED["rules"])
    assert "paper" in copy.planned(*RELEASED["files"])


@pytest.mark.parametrize("table", RELEASED["columns"])
def test_a_table_keeps_its_columns_in_their_order(built, table):
    header = (built / f"figures/tables/{table}.csv").read_text("utf-8").splitlines()[0].split(",")
    released = RELEASED["columns"][table]
    assert header[: len(released)] == released
