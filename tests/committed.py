"""The committed tables and prose, for tests that hold the one to the other."""

from lib.job import read_csv
from oracles import ROOT


def table(name):
    return read_csv(ROOT / f"figures/tables/{name}.csv")


def prose(*patterns):
    """The text of these files on one line, without the marks that start a notebook's comments."""
    paths = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    assert paths
    text = " ".join(path.read_text("utf-8").replace("\n# ", "\n") for path in paths)
    return " ".join(text.split())
