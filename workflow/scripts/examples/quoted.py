"""What the report quotes of the examples."""

from lib.job import Job, Row


def numbers(job: Job) -> Row:
    largest = max(job.table("distances"), key=lambda row: row["n"])
    return {"distances": {name: f"{value:.4f}" for name, value in largest.items() if name != "n"}}
