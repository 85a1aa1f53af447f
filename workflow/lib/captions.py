"""What a table says of itself: its caption, the meaning of its columns, and its settings."""

import json
import tomllib
from collections import defaultdict
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from lib.design import COMMITTED

CAPTIONS = tomllib.loads((Path(__file__).parents[1] / "captions.toml").read_text(encoding="utf-8"))


def _first_fitting(name: str, *sources: dict[str, str]) -> str | None:
    entries = (entry for source in sources for entry in source.items())
    return next((text for pattern, text in entries if fnmatchcase(name, pattern)), None)


def of_figure(name: str) -> str:
    return _first_fitting(name, CAPTIONS["figures"]) or ""


def _entry(table: str, problems: list[str]) -> dict[str, Any]:
    """A reader's own table may have none."""
    return dict(CAPTIONS["tables"].get("example" if table in problems else table, {}))


def of_table(table: str, problems: list[str]) -> str:
    return str(_entry(table, problems).get("caption", ""))


def topic_of(table: str, problems: list[str]) -> str:
    return str(_entry(table, problems).get("topic", "other"))


def keys_behind(table: str, problems: list[str]) -> list[str]:
    """The keys of the config that decide a table. If its entry does not say, any of them may."""
    named = _entry(table, problems).get("settings")
    return [key for key in COMMITTED if named is None or key in named.split()]


def meanings(table: str, problems: list[str], columns: list[str]) -> dict[str, list[str]]:
    """Each meaning, with the columns that share it."""
    own, found = _entry(table, problems).get("columns", {}), defaultdict(list)
    for column in columns:
        found[_first_fitting(column, own, CAPTIONS["columns"]) or "not described"].append(column)
    return found


def settings_in_words(used: dict[str, Any]) -> tuple[str, str]:
    """The settings behind a table, and the committed values of those that differ from them."""

    def listed(settings: dict[str, Any]) -> str:
        return ", ".join(f"{key} = {_written(value)}" for key, value in settings.items())

    changed = {key: COMMITTED[key] for key, value in used.items() if value != COMMITTED[key]}
    return listed({key: value for key, value in used.items() if value != {}}), listed(changed)


def _written(value: Any) -> str:
    """As --config takes it."""
    return json.dumps(value).replace('"', "")
