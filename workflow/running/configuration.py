"""Checking the config: against its schema, and for what a schema cannot know."""

import ast
import math
from pathlib import Path
from typing import Any

import yaml
from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from lib import design, own
from lib.job import number_or_text

_ROOT = Path(__file__).parents[2]
_SCHEMA = _ROOT / "workflow/config.schema.yaml"


def _names(module: str, variable: str) -> list[str]:
    """The entries of a tuple, or the keys of a dict, in the package's source.

    They are read and not imported, because the Python that runs Snakemake may have no NumPy.
    """
    tree = ast.parse((_ROOT / "src/nearreg" / module).read_text(encoding="utf-8"))
    for node in tree.body:
        match node:
            case ast.Assign(targets=[ast.Name(name)], value=ast.Tuple(entries)) if name == variable:
                return [ast.literal_eval(entry) for entry in entries]
            case ast.AnnAssign(target=ast.Name(name), value=ast.Dict(keys)) if name == variable:
                return [ast.literal_eval(key) for key in keys if key]
    raise ValueError(f"{variable} in src/nearreg/{module} must be written out, name by name")


PROBLEMS = _names("problems/__init__.py", "NAMES")
REGULARIZERS = _names("core/matrices.py", "NAMED")
_BASES = _names("core/matrices.py", "BASES")


def checked(config: dict[str, Any]) -> dict[str, Any]:
    """The config with its numbers as numbers, and with the schema's defaults."""
    config = _typed(config, yaml.safe_load(_SCHEMA.read_text(encoding="utf-8")))
    validate(config, str(_SCHEMA))
    regularizers = [*REGULARIZERS, *config["own_regularizers"]]
    for key, valid in (("problems", PROBLEMS), ("regularizers", regularizers)):
        _require_among(key, config[key], valid)
        _require_among(f"study_{key}", config[f"study_{key}"], valid)
    for key, ours in (("own_regularizers", REGULARIZERS), ("own_solvers", design.OUR_SOLVERS)):
        for name, definition in config[key].items():
            if name in ours:
                raise WorkflowError(f"config {key}: {name}: one of ours has this name")
            _check_own(f"{key}: {name}", definition, config["size"])
    return config


def _require_among(place: str, names: list[str], valid: list[str]) -> None:
    if unknown := [name for name in names if name not in valid]:
        raise WorkflowError(f"config {place}: {unknown[0]!r} is not one of {valid}")


def _check_own(place: str, definition: dict[str, Any], n: int) -> None:
    if "file" in definition:
        if not Path(file := definition["file"]).is_file():
            raise WorkflowError(f"config {place}: there is no file {file}, from the root")
        return
    _require_among(f"{place}: base", [definition["base"]], _BASES)
    try:
        own.check_regularizer(definition, n)
    except ValueError as fault:
        raise WorkflowError(f"config {place}: {fault}") from None


def _typed(value: Any, schema: dict[str, Any]) -> Any:
    """YAML reads 1e-3 as text, and so does --config with everything in a list or a mapping."""
    kind = schema.get("type")
    if kind == "array":
        return [_typed(v, schema["items"]) for v in (value if isinstance(value, list) else [value])]
    if kind == "object" and isinstance(value, dict):
        known, others = schema.get("properties", {}), schema["additionalProperties"] or {}
        return {key: _typed(item, known.get(key, others)) for key, item in value.items()}
    if kind == "boolean":
        return {"true": True, "false": False}.get(str(value).lower(), value)
    number = number_or_text(value)
    if type(number) not in (int, float):
        return value
    if kind == "string" or not math.isfinite(number):
        return str(number)
    if kind == "integer":
        return int(number) if number == int(number) else number
    return float(number) if kind == "number" else value
