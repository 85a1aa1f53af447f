"""The workflow, end to end."""

import json
import os
import re
import shutil
import subprocess
import sys
import zlib
from collections import Counter

import numpy as np
import pytest

import nearreg
from committed import table
from lib.job import read_csv, select
from oracles import relative


def test_every_output_is_there_and_a_second_run_does_nothing(built):
    outputs = built.outputs()
    for name in ("distances", "phillips_solutions", "deriv2_solutions", "recovered"):
        assert outputs[f"figures/{name}.pdf"].startswith(b"%PDF")
        assert outputs[f"figures/{name}.png"].startswith(b"\x89PNG")
    assert outputs["paper/paper.pdf"].startswith(b"%PDF")
    assert rb"\toprule" in outputs["figures/tables/deriv2.tex"]
    assert sum(b"image/png" in outputs[name] for name in outputs if name.endswith(".ipynb")) == 11
    assert json.loads((built / "results/environment.json").read_text())["packages"]["numpy"]
    assert "Nothing to be done" in built.snakemake()


def test_a_failure_is_shown_in_full(copy):
    script = copy / "workflow/scripts/examples/distances.py"
    script.write_text("print('first words'); raise ValueError('the cause')")
    said = copy.snakemake("figures/tables/distances.md", succeeds=False)
    assert all(words in said for words in ("first words\n", "ValueError: the cause"))


def test_no_folder_of_the_workflow_is_crowded(built):
    files = (path for path in built.root.glob("workflow/**/*.*") if path.suffix != ".pyc")
    assert max(Counter(path.parent for path in files).values()) <= 14


def test_only_runs_that_rounding_decides_are_called_unstable(built):
    assert "unstable" not in (built / "figures/tables/study_summary.md").read_text("utf-8")
    unstable = {(r["problem"], r["method"]) for r in table("study") if np.isnan(r["products"])}
    assert unstable == {("heat", "rrgmres"), ("heat", "smoothed-rrgmres")}


def test_tables_hold_what_the_package_computes(built):
    problem = nearreg.problems.deriv2(32)
    x = problem.x + 1
    results = []
    for draw in range(6):
        rng = np.random.default_rng([1, zlib.crc32(b"deriv2"), draw])
        b, noise_norm = nearreg.add_noise(problem.K @ x, 1e-3, rng)
        results.append(nearreg.solve(problem.K, b, noise_norm=noise_norm, method="rrgmres"))
    errors = [relative(result.x, x) for result in results]
    key = {"regularizer": "L2t_P2", "noise_level": 1e-3}
    (row,) = select(read_csv(built / "figures/tables/deriv2.csv"), **key)
    assert (row["k"], row["products"]) == (results[0].iterations, results[0].matvecs)
    assert (row["error"], row["published_error"]) == (pytest.approx(errors[0], rel=1e-5), 1.7e-3)
    rows = read_csv(built / "figures/tables/replication.csv")
    (row,) = select(rows, reading="stated", problem="deriv2", **key)
    assert (len(rows), row["error_median"]) == (72, pytest.approx(np.median(errors), rel=1e-5))


def test_a_fresh_clone_recomputes_the_same_bytes_anywhere_and_with_any_split(built, copy):
    shutil.rmtree(copy / "results")
    shutil.rmtree(copy / ".snakemake")
    for name in copy.outputs():
        (copy / name).touch()  # newer than every source
    before = {name: (copy / name).stat().st_mtime_ns for name in copy.outputs()}
    targets = "all", "safeguards"
    copy.snakemake(*targets, "--config", "batches=2", cores=2, TZ="Pacific/Auckland")
    assert [name for name in before if (copy / name).stat().st_mtime_ns == before[name]] == []
    assert [
        name for name, content in copy.outputs().items() if content != built.outputs()[name]
    ] == []


@pytest.mark.parametrize(
    ("path", "old", "new", "rebuilt", "kept"),
    [
        ("src/nearreg/core/rrgmres.py", "Section 4", "Section four", "solve", None),
        ("workflow/scripts/replication/comparisons.py", "1.25", "1.5", "claims", "ensemble_batch"),
        ("workflow/style.mplstyle", "size: 10", "size: 11", "notebook", "solve"),
        ("workflow/style.mplstyle", "size: 10", "size: 11", "plot_distances", "table"),
        ("workflow/config.yaml", "eta: 1.01", "eta: 1.1", "solve", "distances"),
        ("workflow/published.csv", "3.5e-2", "3.6e-2", "replication", "distances"),
        ("paper/method.typ", "The method", "Method", "paper", "paper_numbers"),
    ],
)
def test_an_edit_rebuilds_what_depends_on_it(copy, path, old, new, rebuilt, kept):
    copy.edit(path, old, new)
    planned = copy.planned()
    assert {rebuilt, "paper"} <= planned
    assert kept is None or kept in copy.planned("--forceall") - planned


@pytest.mark.parametrize("path", ["src/nearreg/cli/_plot.py", "src/nearreg/cli/files/reader.py"])
def test_an_edit_to_the_command_rebuilds_nothing(copy, path):
    copy.edit(path, '"""', '"""Edited. ')
    assert copy.planned() == set()


def test_only_the_safeguards_are_left_to_a_target_of_their_own(built):
    own = {"study_noise", "unknown_noise", "noise_tables", "study_defaults"}
    default = built.planned("--forceall")
    assert built.planned("--forceall", "all", "safeguards") - default == own | {"safeguards"}
    assert own <= built.planned("--forceall", "verify")


def test_too_few_draws_give_no_verdict(built):
    for name in ("replication", "rankings"):
        rows = read_csv(built / f"figures/tables/{name}.csv")
        assert {row["verdict"] for row in rows} == {"undecided"}
    for row in read_csv(built / "figures/tables/claims.csv"):
        assert (row["verdict"] == "undecided") == bool(row["at_1e-4"])
    numbers = json.loads((built / "results/paper/numbers.json").read_text())
    assert (numbers["replication"]["undecided"], numbers["replication"]["power"]) == ("72", [])
    assert {"draws", "side_draws", "study_problems"} <= set(numbers["reduced"])


def test_a_claim_that_the_settings_cannot_refute_gets_no_verdict(copy):
    """Without a shift there is none to compare, and with so large an η no run takes a step."""
    tables = "results/tables/rankings.csv", "results/tables/study_regularizers.csv"
    changes = "draws=100 shift=0 eta=1e5 study_regularizers=[I] study_problems=[shaw]"
    copy.snakemake(*tables, "--config", *changes.split())
    undecided = select(read_csv(copy / tables[0]), verdict="undecided")
    assert {row["claim"] for row in undecided} == {"shift", "k_grows"}
    assert {row["best"] for row in read_csv(copy / tables[1])} == {"undecided"}


def test_the_html_report_has_each_figure_and_table_with_a_caption(copy):
    copy.snakemake("all", "safeguards", "--report", "report.html")
    page = (copy / "report.html").read_text("utf-8")
    results = json.JSONDecoder().raw_decode(page.rsplit("var results = ", 1)[1])[0]
    pages = {f"results/pages/{path.stem}.html" for path in copy.root.glob("figures/tables/*.csv")}
    shown = pages | {name for name in copy.outputs() if name.endswith(".png")}
    assert {results[name]["mime_type"] for name in pages} == {"text/html"}
    assert set(results) == shown
    assert [name for name in shown if "<p>" not in results[name]["caption"]] == []


def test_overrides_reach_the_tables_and_the_report_still_builds(copy):
    changes = "problems=[shaw] regularizers=[P1] noise_levels=[5e-2] study_regularizers=[L1]"
    copy.snakemake("paper/paper.pdf", "--config", *changes.split())
    (row,) = read_csv(copy / "results/tables/shaw.csv")
    assert (row["regularizer"], row["noise_level"], row["published_k"]) == ("P1", 0.05, "")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("sede=1", "'sede' was unexpected"),
        ("regularizers=[L9]", "'L9' is not one of ['I'"),
        ("problems=[blur]", "'blur' is not one of ['phillips'"),
        ("own_regularizers={A: {base: L3, null_vectors: [t]}}", "A: base: 'L3' is not one of"),
        ("size=2", "2 is less than the minimum of 8"),
    ],
)
def test_a_wrong_config_stops_before_any_job(built, setting, message):
    output = built.snakemake("--config", setting, succeeds=False)
    assert message in output
    assert "Building DAG" not in output


def test_a_killed_run_leaves_nothing_that_passes_for_finished(copy):
    table, script = "results/tables/distances.csv", "workflow/scripts/examples/distances.py"
    whole, source = (copy / table).read_bytes(), (copy / script).read_text(encoding="utf-8")
    # A job that writes half a table, and then kills the whole run.
    killer = f"import os; open({table!r}, 'w').write('n'); os.killpg(0, 9)"
    (copy / script).write_text(killer)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", table]
    subprocess.run(command, cwd=copy.root, start_new_session=True, capture_output=True)
    assert (copy / table).read_text() == "n"
    (copy / script).write_text(source, encoding="utf-8")
    os.utime(copy / script, (0, 0))
    copy.snakemake("--unlock")
    copy.snakemake(table)
    assert (copy / table).read_bytes() == whole


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("replication.csv", ",0.035,", ",0.0351,"),
        ("replication.csv", ",undecided", ",inconsistent"),
        ("phillips.md", "3.5e-2", "3.6e-2"),
        ("phillips.tex", "$3.5", "$3.6"),
    ],
)
def test_verify_fails_on_an_altered_number(copy, path, old, new):
    shutil.copytree(copy / "figures/tables", copy / ".shipped-tables")
    copy.edit(f"figures/tables/{path}", old, new)
    assert f"figures/tables/{path}" in copy.snakemake("verify", succeeds=False)
    assert new in (copy / f"figures/tables/{path}").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_verify_sees_the_commit_even_after_a_build(copy):
    copy.edit("figures/tables/distances.csv", "0.790569", "0.791569")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (
        ["init"],
        ["add", "figures/tables"],
        ["commit", "--no-gpg-sign", "-m", "test"],
    ):
        subprocess.run([*git, *arguments], cwd=copy.root, check=True, capture_output=True)
    shutil.copy(copy / "results/tables/distances.csv", copy / "figures/tables")
    assert "git HEAD: figures/tables/distances.csv: line 2" in copy.snakemake(
        "verify", succeeds=False
    )


def shorten(copy, code):
    """Give the script of the second notebook only this code, and no figure to wait for."""
    script = copy / "notebooks/02_nearness.py"
    header = script.read_text("utf-8").partition("# %%")[0]
    script.write_text(f"{header}# %% [markdown]\n# Some words\n\n# %%\n{code}\n", "utf-8")


def test_an_edit_to_either_file_of_a_notebook_survives(copy):
    notebook, script = "notebooks/02_nearness.ipynb", "notebooks/02_nearness.py"
    shorten(copy, "pass")
    copy.edit(script, "Some words", "From the script")
    copy.snakemake(notebook)
    copy.edit(notebook, "From the script", "From the notebook")
    said = copy.snakemake("--forceall", succeeds=False)
    remedy = re.search("has edits that.* run `(.*?)`", said)[1]
    subprocess.run(remedy, shell=True, cwd=copy.root, env={"PATH": os.defpath}, check=True)
    copy.snakemake(notebook)
    assert all(
        "From the notebook" in (copy / name).read_text("utf-8") for name in (notebook, script)
    )


def test_a_plain_module_beside_the_notebooks_is_only_imported(copy, tmp_path):
    (copy / "notebooks/helpers.py").write_text("WORDS = 'from the module'")
    assert copy.planned() == set()
    shorten(copy, "import helpers\nprint(helpers.WORDS)")
    # The kernel's sockets do not fit into a temporary folder with so long a name.
    (temporary := tmp_path / ("t" * 90)).mkdir()
    copy.snakemake(TMPDIR=str(temporary))
    assert "from the module" in (copy / "notebooks/02_nearness.ipynb").read_text("utf-8")
    (copy / "notebooks/helpers.py").write_text("WORDS = 'edited'")
    assert copy.planned() == {"notebook", "all"}


def test_no_script_hides_a_standard_module(built):
    names = {path.stem for path in built.root.glob("workflow/**/*.py")}
    assert names & sys.stdlib_module_names == set()


def test_an_edit_saved_during_the_build_is_set_aside(copy):
    # The notebook's own first cell stands in for someone who saves the .ipynb just then.
    save = (
        "own = __import__('pathlib').Path('02_nearness.ipynb')\n"
        "own.write_bytes(own.read_bytes().replace(b'Nothing is nearer', b'Saved late'))\n"
    )
    shorten(copy, save)
    assert "edited during" in copy.snakemake("notebooks/02_nearness.ipynb", succeeds=False)
    assert b"Saved late" in (copy / "notebooks/02_nearness.edited.ipynb").read_bytes()


def test_a_wrong_answer_to_an_exercise_fails_the_build(copy):
    copy.edit("notebooks/03_standard_form.py", "# assert np.allclose(y, M @ z)", "# assert 1 == 2")
    said = copy.snakemake("notebooks/03_standard_form.ipynb", succeeds=False)
    assert "AssertionError" in said
