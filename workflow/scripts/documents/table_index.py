"""The index of the committed tables, by topic."""

from lib import captions
from lib.job import Job

_HEAD = """# The tables

Each page has a table, the meaning of its columns, and the settings that made it. A CSV file of the
same name has up to six digits. The workflow writes all of these, and this index too.

An *error* is ‖x − x̂‖/‖x̂‖, where x̂ is the exact solution. One above 1 is worse than that of x = 0,
and is shown as "above 1". A cell reads "unstable" where rounding errors can decide it, so that
another processor might give other digits. [The interface](../../docs/interface.md#regularizers)
lists the names of the matrices.
"""


def main(job: Job) -> None:
    lines = [_HEAD]
    for topic, title in captions.CAPTIONS["topics"].items():
        names = [
            name for name in job["tables"] if captions.topic_of(name, job["problems"]) == topic
        ]
        if not names:
            continue
        lines += [f"## {title}\n", "| table | content |", "| --- | --- |"]
        lines += [f"| [{n}]({n}.md) | {captions.of_table(n, job['problems'])} |" for n in names]
        lines.append("")
    job.output.write_text("\n".join(lines), "utf-8")
