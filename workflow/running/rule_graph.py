"""Which rule reads what another one writes, for the picture in the manual."""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

# Nearly every rule is joined to one of these, or they only gather targets, or run only on request.
LEFT_OUT = (
    "all original safeguards verify benchmarks comparison package environment table latex_table "
    "plot_rules"
)
# One job stands for each rule.
_WILDCARDS = {"problem": "phillips", "notebook": "05_replication"}


def of(workflow: Any) -> dict[str, dict[str, Any]]:
    """For each rule its topic, and the rules that it needs."""
    rules = [rule for rule in workflow.rules if rule.name not in LEFT_OUT.split()]
    return {
        rule.name: {
            "topic": Path(rule.snakefile).stem,
            "needs": [other.name for other in rules if any(map(other.is_producer, _read(rule)))],
        }
        for rule in rules
    }


def _read(rule: Any) -> list[str]:
    files: list[Any] = []
    for entry in rule.input:
        files += entry(SimpleNamespace(**_WILDCARDS)) if callable(entry) else [entry]
    return [str(file).format_map(_WILDCARDS) for file in files]
