"""The manual's page on performance, with its marked blocks filled from benchmarks/results."""

import json
import re
from pathlib import Path

from lib.job import Row, distinct, read_csv, select
from lib.tables import markdown

PAGE = Path("docs/performance.md")


def _without(row: Row, column: str) -> Row:
    return {name: value for name, value in row.items() if name != column}


def page(root: Path) -> str:
    results = root / "benchmarks/results"
    blocks = {path.stem: markdown(read_csv(path), measured=True) for path in results.glob("*.csv")}
    blocks["machine"] = "{hardware}; {software}.\n".format(
        **json.loads((results / "machine.json").read_text())
    )
    rows = read_csv(results / "accuracy.csv")
    summary = []
    for method in distinct(rows, "method"):
        own = select(rows, method=method)
        summary.append(
            {
                "method": method,
                "runs": len(own),
                "converged": sum(row["stop_reason"] == "discrepancy" for row in own),
                "most_steps": max(row["k"] for row in own),
                "peak_mib": max(row["peak_mib"] for row in own),
                "residual_gap": max(row["residual_gap"] for row in own),
                "error_growth": max(row["error"] / row["error_small"] for row in own),
            }
        )
    blocks["accuracy"] = markdown(summary, measured=True)
    rows = read_csv(results / "routes.csv")
    worst = max(rows, key=lambda row: row["ratio"])
    blocks["routes"] = (
        f"At worst it took {worst['ratio']:.1f} times as long as the fastest ({worst['K']}, "
        f"n = {worst['n']:,}); [all times](../benchmarks/results/routes.csv).\n"
    )
    # Of the long tables the page shows only the largest size, and links to the rest.
    for name in ("overhead", "peers"):
        rows = read_csv(results / f"{name}.csv")
        largest = select(rows, n=max(row["n"] for row in rows))
        blocks[name] = markdown([_without(row, "n") for row in largest], measured=True)
    return re.sub(
        r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
        lambda block: f"{block[1]}\n{blocks[block[2]]}\n{block[3]}",
        (root / PAGE).read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
