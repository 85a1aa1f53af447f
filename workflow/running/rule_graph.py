"""Which rule reads what another one writes, for the picture in the manual."""

from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from running import sources

# Nearly every rule is joined to one of these, or they only gather targets, or run only on request.
LEFT_OUT = (
    "all original safeguards verify benchmarks comparison package environment table latex_table "
    "plot_rules"
)


def of(workflow: Any) -> dict[str, dict[str, Any]]:
    """For each rule its topic, and the rules that it needs."""
    rules = [rule for rule in workflow.rules if rule.name not in LEFT_OUT.split()]
    read = {rule.name: _read(rule) for rule in rules}
    return {
        rule.name: {
            "topic": Path(rule.snakefile).stem,
            "needs": [
                other.name for other in rules if any(map(other.is_producer, read[rule.name]))
            ],
        }
        for rule in rules
    }


def _read(rule: Any) -> list[str]:
    # One problem stands for all, but the notebooks read different files.
    jobs = [{"problem": "phillips", "notebook": path.stem} for path in sources.notebooks()]
    files: set[str] = set()
    for entry, wildcards in product(rule.input, jobs):
        own = entry(SimpleNamespace(**wildcards)) if callable(entry) else [entry]
        files.update(str(file).format_map(wildcards) for file in own)
    return sorted(files)
