"""Which Python runs the jobs, how .venv is set up, and which packages rerun what."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import set_up
from oracles import ROOT
from running import software


def pretend_installed(copy, name, version):
    """The Snakefile puts this folder first on the path, so this stands for an installation."""
    (copy / f"workflow/{name}-{version}.dist-info").mkdir()
    (copy / f"workflow/{name}-{version}.dist-info/METADATA").write_text(
        f"Name: {name}\nVersion: {version}\n"
    )


def test_another_scipy_reruns_every_computation(copy):
    pretend_installed(copy, "scipy", 99)
    assert {"solve", "ensemble_batch", "distances", "environment"} <= copy.planned("verify")


def test_a_package_that_decides_no_result_reruns_nothing(copy):
    pretend_installed(copy, "jupyterlab", 99)
    assert copy.planned() == set()


def test_reading_the_snakefile_imports_nothing_of_the_build(built):
    code = (
        "import sys; from snakemake.cli import main\n"
        "sys.modules |= dict.fromkeys(['numpy', 'scipy', 'matplotlib', 'jupytext', 'nearreg'])\n"
        "main(['--dry-run', '--forceall'])"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=built.root, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_a_failed_set_up_says_why_and_leaves_every_output(copy):
    pretend_installed(copy, "typst", "0.1")
    before = copy.outputs()
    assert "lacks typst>=" in copy.snakemake("--dry-run")
    assert "was unexpected" in copy.snakemake("--config", "sede=1", succeeds=False)
    assert not (copy / ".venv").exists()
    said = copy.snakemake("--forceall", succeeds=False, PIP_NO_INDEX="1", PIP_FIND_LINKS="")
    assert "failed while installing uv" in said
    assert "No matching distribution" in said
    assert copy.outputs() == before


def test_the_environment_is_replaced_only_for_another_python(tmp_path, monkeypatch):
    for name in ("pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/bin/python").symlink_to(os.path.realpath(sys.executable))
    (tmp_path / "another").write_text("#!/bin/sh\necho 3 12 0\n")
    (tmp_path / "another").chmod(0o755)

    def steps(*python):
        taken = []
        monkeypatch.setattr(set_up, "_run", lambda step, *command, **_: taken.append(step) or "")
        set_up.set_up(*python)
        return taken

    assert steps()[-3:] == ["installing uv", "reading pip's settings", "installing the lock"]
    assert steps() == steps(".venv/bin/python") == []
    (tmp_path / "requirements.lock").write_text("uv==1\n")
    assert "creating it" not in (renewal := steps())
    assert "installing the lock" in renewal
    (tmp_path / ".venv/.installed").write_text("a digest\n/another/place/.venv")
    assert "renewing its scripts" in steps()
    assert steps() == []
    assert steps("./another")[0] == "creating it"
    with pytest.raises(set_up.SetUpError, match="missing does not run"):
        steps("./missing")


def test_a_python_that_is_too_new_gets_a_short_message(tmp_path, monkeypatch):
    for name in ("pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    python = tmp_path / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text('#!/bin/sh\ntest "$1" = -c && echo 3 99 0 && exit\nseq 70 >&2; exit 1\n')
    python.chmod(0o755)
    with pytest.raises(set_up.SetUpError, match=r"On 3\.99 .* compilers\. Name an older") as caught:
        set_up.set_up()
    assert len(str(caught.value).splitlines()) < 10
    assert (tmp_path / ".venv/set_up.log").read_text().endswith("69\n70\n")


def test_another_numpy_on_the_search_path_is_named(built, tmp_path):
    (tmp_path / "numpy-2.0.0.dist-info").mkdir()
    (tmp_path / "numpy-2.0.0.dist-info/METADATA").write_text("Name: numpy\nVersion: 2.0.0\n")
    for folder in Path(np.__file__).parents[1].glob("numpy*/"):
        if folder.suffix != ".dist-info":
            (tmp_path / folder.name).symlink_to(folder)
    said = built.snakemake("--dry-run", PYTHONPATH=str(tmp_path))
    assert f"PYTHONPATH gives the jobs numpy 2.0.0 from {tmp_path}, but the lock has" in said
    assert "PYTHONPATH" not in built.log


def test_the_jobs_keep_the_users_search_path(copy, tmp_path):
    (tmp_path / "from_the_cluster.py").write_text("")
    copy.edit("workflow/scripts/examples/distances.py", "import nearreg", "import from_the_cluster")
    said = copy.snakemake("results/tables/distances.csv", succeeds=False, PYTHONPATH=str(tmp_path))
    assert ("ModuleNotFoundError" in said, "NameError" in said) == (False, True)


@pytest.mark.parametrize("new", ["typst", "Typst[extra]>=0.15,<99; python_version > '3'", "rich"])
def test_a_requirement_may_have_any_form(copy, new):
    copy.edit("pyproject.toml", '"typst>=0.15"', f'"{new}"')
    assert copy.planned() == set()


def test_a_snakemake_that_lives_in_the_environment_is_kept(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(sys, "prefix", str(ROOT / ".venv"))
    monkeypatch.setattr(software, "versions", lambda path: {"snakemake": "8.20.0", "numpy": "1.0"})
    commands = []

    def record(step, *command):
        pins = Path(command[-1]).read_text() if "-c" in command else ""
        commands.append(" ".join([*command, pins]))
        return ""

    monkeypatch.setattr(set_up, "_run", record)
    found = software.for_the_jobs()
    found.install()
    assert (found.python, "keeps your Snakemake" in next(found.warnings(""))) == (
        sys.executable,
        True,
    )
    assert ("numpy==" in commands[-1], "snakemake==" in commands[-1]) == (True, False)
    assert "requirements.lock" not in commands[-1]


@pytest.mark.parametrize("way", ["pip.conf", "PIP_INDEX_URL", "PIP_FIND_LINKS"])
def test_uv_takes_its_packages_from_where_pip_does(way, tmp_path, monkeypatch):
    """The mirror is a folder with one empty package, which no other index has."""
    pytest.importorskip("uv")
    folder, record = tmp_path / "mirror/only-here", "only_here-1.dist-info"
    folder.mkdir(parents=True)
    with zipfile.ZipFile(wheel := folder / "only_here-1-py3-none-any.whl", "w") as archive:
        archive.writestr(f"{record}/METADATA", "Metadata-Version: 2.1\nName: only-here\nVersion: 1")
        archive.writestr(f"{record}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        archive.writestr(f"{record}/RECORD", "")
    (folder / "index.html").write_text(f'<a href="{wheel.name}">{wheel.name}</a>')
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
        monkeypatch.delenv(name)
    index = folder.parent if way == "pip.conf" else tmp_path
    (tmp_path / "pip.conf").write_text(f"[global]\nindex-url = {index.as_uri()}\n")
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    if way != "pip.conf":
        place = folder.parent.as_uri() if way == "PIP_INDEX_URL" else f"{folder} /no/such/folder"
        monkeypatch.setenv(way, place)
    install = "-m", "uv", "pip", "install", "--offline", "--no-cache", "--python", sys.executable
    variables = os.environ | set_up.sources_for_uv(sys.executable)
    target = tmp_path / "installed"
    subprocess.run([sys.executable, *install, "--target", target, "only-here"], env=variables)
    assert (target / record).exists()
