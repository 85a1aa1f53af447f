"""The committed files agree with each other, and the package travels."""

import json
import os
import re
import signal
import subprocess
import sys
import tomllib
import zipfile

import jupytext
import pytest
import yaml

import nearreg
from nearreg.cli import _reproduce, main
from oracles import ROOT
from scripts.documents.pairs import KEY, fingerprint


def text(path):
    return (ROOT / path).read_text(encoding="utf-8")


@pytest.mark.parametrize("script", sorted(ROOT.glob("notebooks/*.py")), ids=lambda path: path.stem)
def test_notebook_is_the_executed_copy_of_its_script(script):
    notebook = json.loads(text(script.with_suffix(".ipynb")))
    assert fingerprint(notebook) == fingerprint(jupytext.read(script)) == notebook["metadata"][KEY]
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    assert outputs
    assert not [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]


def test_conda_environment_and_project_agree_with_the_lock():
    locked = dict(re.findall(r"^([\w.-]+)==(\S+)", text("requirements.lock"), re.MULTILINE))
    conda = yaml.safe_load(text("environment.yml"))["dependencies"]
    project = tomllib.loads(text("pyproject.toml"))["project"]
    extras = project["optional-dependencies"]

    def names(requirements):
        return {re.match(r"[\w-]+", requirement)[0] for requirement in requirements}

    assert conda == ["python=3.13", "pip", {"pip": ["-r requirements.lock", "-e ."]}]
    wanted = project["dependencies"] + [
        name for extra in ("workflow", "benchmarks", "test", "dev") for name in extras[extra]
    ]
    assert names(wanted) - {"nearreg"} <= locked.keys()


def test_citation_is_valid_and_names_this_version():
    check = ["-m", "check_jsonschema", "--builtin-schema", "vendor.citation-file-format"]
    subprocess.run([sys.executable, *check, ROOT / "CITATION.cff"], check=True)
    citation = yaml.safe_load(text("CITATION.cff"))
    version = tomllib.loads(text("pyproject.toml"))["project"]["version"]
    assert citation["version"] == version == nearreg.__version__
    assert citation["references"][0]["authors"][0]["family-names"] == "Huang"


def test_the_readme_and_the_report_cite_as_the_citation_file_does():
    citation = yaml.safe_load(text("CITATION.cff"))
    entry = text("README.md").split("```bibtex")[1].split("```")[0]
    fields = dict(re.findall(r"^  (\w+) = {(.*)},$", entry, re.MULTILINE))
    assert re.sub("``|''", '"', re.sub("[{}]", "", fields.pop("title"))) == citation["title"]
    # Plain BibTeX knows neither @software nor a field for the version.
    assert entry.split()[0] == "@misc{nearreg,"
    assert fields == {
        "author": f"{{{citation['authors'][0]['name']}}}",
        "howpublished": f"Software, version {citation['version']}",
        "year": str(citation["date-released"].year),
    }
    assert "Version #citation.version, #citation.date-released" in text("paper/layout.typ")


def test_the_wheel_carries_the_whole_compendium(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.iterdir()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    # Run from that folder, the unpacked wheel comes before any installed nearreg.
    write = [sys.executable, "-m", "nearreg", "reproduce", "--no-build", tmp_path / "wheel"]
    subprocess.run(write, cwd=tmp_path / "site", check=True)
    assert main(["reproduce", "--no-build", str(tmp_path / "checkout")]) == 0
    from_wheel, from_checkout = (
        {path.relative_to(root): path.read_bytes() for path in root.rglob("*") if path.is_file()}
        for root in (tmp_path / "wheel", tmp_path / "checkout")
    )
    assert from_wheel == from_checkout
    assert (tmp_path / "site/nearreg/_compendium/Snakefile").is_file()
    assert os.access(tmp_path / "wheel/workflow/profiles/slurm/trial.sh", os.X_OK)


def test_reproduce_refuses_a_used_folder(tmp_path, capsys):
    (tmp_path / "mine.txt").write_text("keep")
    assert main(["reproduce", str(tmp_path)]) == 2
    assert "not an empty folder" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]


def test_reproduce_says_what_to_install(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(_reproduce, "find_spec", lambda name: None)
    assert main(["reproduce", str(tmp_path / "new")]) == 2
    assert "nearreg[workflow]" in capsys.readouterr().err
    assert not (tmp_path / "new").exists()


def test_after_a_failure_reproduce_names_only_logs_that_exist(tmp_path, capfd):
    assert main(["reproduce", str(tmp_path / "a copy"), "--config", "sede=1"]) == 1
    advice = capfd.readouterr().err.split("To resume:")[1]
    assert f"cd '{tmp_path}/a copy'" in advice
    assert "-m snakemake --cores 4 --config sede=1" in advice
    assert "results/logs" not in advice
    assert all(map(os.path.isdir, re.findall(r"logs in (.*)\.$", advice, re.MULTILINE)))


def test_after_ctrl_c_the_advice_of_reproduce_resumes_the_build(tmp_path):
    command = [
        sys.executable,
        "-m",
        "nearreg",
        "reproduce",
        tmp_path / "new",
        "--config",
        "size=24",
    ]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        next(line for line in run.stderr if line.startswith("1 of "))
        os.killpg(run.pid, signal.SIGINT)
        said = run.stderr.read()
    assert run.returncode == 130
    steps = re.findall(r"^  (.*)", said.split("To resume:")[1], re.MULTILINE)
    resumed = subprocess.run(
        " && ".join(steps) + " -- figures/tables/distances.md", shell=True, capture_output=True
    )
    assert resumed.returncode == 0
    assert (tmp_path / "new/results/tables/distances.csv").exists()


def test_the_package_imports_nothing_of_the_workflow():
    code = "import sys, nearreg.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    )
    assert not {"snakemake", "jupytext", "matplotlib", "yaml"} & set(loaded.stdout.split())
