"""The Python that runs the jobs, and those of its packages that decide results."""

import hashlib
import json
import os
import sys
import tomllib
from collections.abc import Iterator
from importlib.machinery import PathFinder
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import set_up

# What the jobs import.
_NEEDED = "numpy scipy matplotlib jupytext nbclient nbformat ipykernel typst threadpoolctl"
# Another version of one of these reruns the jobs.
_DECIDING = f"{_NEEDED} pillow fonttools ipython matplotlib-inline"


class Software(NamedTuple):
    """`lacking` is what the Python of Snakemake lacks. If that is anything, `python` is .venv's.

    `kept` are the packages of a .venv from which Snakemake itself runs. They stay as they are.
    """

    python: str
    python_version: tuple[int, ...]
    packages: dict[str, str]
    lacking: list[str]
    kept: tuple[str, ...] = ()

    def warnings(self, search_path: str) -> Iterator[str]:
        if self.lacking:
            remedy = (
                "A build adds them to .venv, and keeps your Snakemake."
                if self.kept
                else "So the jobs run in .venv, which a build sets up from requirements.lock."
            )
            yield f"The Python that runs Snakemake lacks {', '.join(self.lacking)}. {remedy}"
        yield from _overrides(search_path)

    def install(self) -> None:
        if self.kept:
            set_up.add(self.lacking, self.kept)
        else:
            set_up.set_up()

    def search_path(self, first: str) -> str:
        """PYTHONPATH for the jobs. The user's own may not suit another Python than Snakemake's."""
        own = os.environ.get("PYTHONPATH", "") if self.python == sys.executable else ""
        return os.pathsep.join(dict.fromkeys(filter(None, [first, *own.split(os.pathsep)])))

    def fingerprint(self) -> str:
        """It changes with Python, with those packages, and with a forced choice of BLAS kernel."""
        deciding = [self.packages.get(name) for name in _DECIDING.split()]
        parts = self.python_version, deciding, os.environ.get("OPENBLAS_CORETYPE")
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


def for_the_jobs() -> Software:
    """This installs nothing. A .venv that is not ready is described as it will be."""
    own = versions(sys.path)
    lacking = _lacking(own)
    if not lacking:
        return Software(sys.executable, sys.version_info[:3], own, [])
    if Path(sys.prefix).resolve() == set_up.VENV.resolve():
        kept = {name: version for name, version in own.items() if name not in lacking}
        packages, wanted = set_up.locked_versions() | kept, list(lacking.values())
        return Software(sys.executable, sys.version_info[:3], packages, wanted, tuple(kept))
    folders = [str(folder) for folder in set_up.VENV.glob("lib/*/site-packages")]
    packages = versions(folders) if set_up.is_ready() else set_up.locked_versions()
    python_version = set_up.version_of(set_up.chosen_python())
    python = str(Path(set_up.PYTHON).absolute())
    return Software(python, python_version, packages, list(lacking.values()))


def _overrides(search_path: str) -> Iterator[str]:
    """A warning for each needed package that the jobs would take from this PYTHONPATH."""
    locked = set_up.locked_versions()
    for name in _NEEDED.split():
        for folder in search_path.split(os.pathsep):
            module = PathFinder.find_spec(name, [folder])
            if module and module.origin:
                version = versions([folder]).get(name, "of an unknown version")
                if version != locked.get(name):
                    yield (
                        f"PYTHONPATH gives the jobs {name} {version} from {folder}, but the lock "
                        f"has {locked.get(name)}. Results may differ; unset PYTHONPATH to avoid it."
                    )
                break


def versions(search_path: list[str]) -> dict[str, str]:
    """Of every package on this path. Where two have one name, the one that is imported counts."""
    records = reversed([package.metadata for package in distributions(path=search_path)])
    found = {(own["Name"] or "").lower().replace("_", "-"): own["Version"] for own in records}
    return dict(sorted((name, version) for name, version in found.items() if name))


def _lacking(installed: dict[str, str]) -> dict[str, str]:
    """The requirement of each needed package that is missing, or that pyproject.toml rules out."""
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = [*project["dependencies"], *project["optional-dependencies"]["workflow"]]
    requirements = {canonicalize_name(r.name): r for r in map(Requirement, listed)}
    lacking = {}
    for name in map(canonicalize_name, _NEEDED.split()):
        allowed = requirements.get(name, Requirement(name)).specifier
        if name not in installed or not allowed.contains(installed[name], prereleases=True):
            lacking[str(name)] = f"{name}{allowed}"
    return lacking
