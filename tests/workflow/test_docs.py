"""The manual's examples run, its links lead somewhere, and its numbers are those of the tables."""

import re
import runpy
import shlex

import pytest
import yaml

from committed import prose, table
from lib.job import select
from nearreg.cli import main
from oracles import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, request, tmp_path, monkeypatch):
    """Python and `nearreg` run for real. Snakemake plans each of its commands on a small build."""
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, code in blocks(page):
        if language == "python":
            exec(code, namespace)
            continue
        for program, *arguments in map(shlex.split, code.splitlines()):
            if program == "nearreg":
                assert main(arguments) == 0
            else:
                assert (program, *arguments[:2]) == ("snakemake", "--cores", "4")
                request.getfixturevalue("built").planned(*arguments[2:])


@pytest.mark.parametrize(
    "page", [*PAGES, *sorted(ROOT.glob("notebooks/*.py"))], ids=lambda p: p.name
)
def test_links_lead_to_files(page):
    links = re.findall(r'(?:\]\(|src=")([\w./-]+\.\w+)[)"]', page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_headline_numbers():
    rows = table("replication")
    stated, reconstructed = (
        len(select(rows, reading=reading, verdict="consistent"))
        for reading in ("stated", "reconstructed")
    )
    total = len(rows) // 2
    assert f"{stated} of the {total} published rows" in prose("README.md")
    assert f"against {rows[0]['draws']:,} noise draws" in prose("README.md")
    assert f"reaches {reconstructed} of {total}" in prose("README.md")


def test_advice_follows_from_the_study():
    config = yaml.safe_load((ROOT / "workflow/config.yaml").read_text())
    assert (len(config["study_problems"]), len(config["noise_levels"])) == (7, 3)
    assert f"{config['study_draws']} draws and n = {config['size']}" in prose("docs/choosing.md")
    advice = prose("docs/choosing.md")
    assert "It does so on `heat`, and with some regularizers on `shaw`" in advice
    assert "the discrepancy principle never fails, and GCV fails least" in advice
    assert "On `foxgood` it is far worse than `L2t_P2`" in advice
    assert "The paper's wins on `phillips`, and the exact one for `L1d_P1` on `deriv2`" in advice
    useless = [row for row in table("study") if row["error_median"] > 0.5]
    assert {(row["method"], row["problem"]) for row in useless} == {
        ("rrgmres", "heat"),
        ("rrgmres", "shaw"),
    }
    failed = {
        r["rule"]: r["share_failed"] for r in select(table("rules_summary"), regularizer="L2t_P2")
    }
    assert (
        0
        == failed["discrepancy"]
        < failed["gcv"]
        < 0.1
        < min(failed["lcurve"], failed["quasi-optimality"])
    )
    two, four = (
        select(table("study"), problem="foxgood", method="lsqr", regularizer=name)
        for name in ("L2t_P2", "P2_L2t_P2")
    )
    assert all(b["error_median"] > 10 * a["error_median"] for a, b in zip(two, four, strict=True))
    assert all(
        row["share_paper_better"] > 0.9 for row in select(table("transforms"), problem="phillips")
    )
    reverse = select(table("transforms"), problem="deriv2", regularizer="L1d_P1")
    assert all(row["share_paper_better"] < 0.1 for row in reverse)


def test_performance_page_shows_the_committed_results():
    report = runpy.run_path(str(ROOT / "benchmarks/report.py"))
    assert report["page"](ROOT) == (ROOT / "docs/performance.md").read_text("utf-8")
