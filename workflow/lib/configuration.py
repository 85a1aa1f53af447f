"""Checking the config against its schema."""

import math
from pathlib import Path
from typing import Any

import jsonschema
import yaml

import nearreg
from lib.job import number_or_text


def checked(config: dict[str, Any]) -> dict[str, Any]:
    """The config with its numbers as numbers, or a ValueError that says what would be valid."""
    schema = yaml.safe_load((Path(__file__).parents[1] / "config.schema.yaml").read_text())
    schema["$defs"]["problem"]["enum"] = list(nearreg.problems.NAMES)
    schema["$defs"]["regularizer"]["enum"] = list(nearreg.REGULARIZERS)
    keys = schema["properties"]
    if unknown := [key for key in config if key not in keys]:
        raise ValueError(f"unknown config key {unknown[0]!r}; the valid keys are {', '.join(keys)}")
    config = {key: _typed(value, keys[key]) for key, value in config.items()}
    errors = jsonschema.Draft202012Validator(schema).iter_errors(config)
    if error := jsonschema.exceptions.best_match(errors):
        raise ValueError(
            f"config {''.join(f'{key}: ' for key in list(error.path)[:1])}{error.message}"
        )
    return config


def _typed(value: Any, schema: dict[str, Any]) -> Any:
    """YAML reads 1e-3 as text, and so does --config with every item of a list."""
    kind = schema.get("type")
    if kind == "array":
        return [_typed(v, schema["items"]) for v in (value if isinstance(value, list) else [value])]
    number = number_or_text(value)
    if type(number) not in (int, float):
        return value
    if not math.isfinite(number):
        return str(number)
    if kind == "integer":
        return int(number) if number == int(number) else number
    return float(number) if kind == "number" else value
