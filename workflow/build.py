"""What `make` runs: Snakemake with these arguments, showing one line for each finished job.

After a failure it shows all that Snakemake said from the first error on, with the job's log.
"""

import re
import subprocess
import sys

_FINISHED = re.compile(r"Finished jobid: \d+ \(Rule: (\w+)\)")
_PROGRESS = re.compile(r"(\d+) of (\d+) steps")


def main(arguments: list[str]) -> int:
    command = [sys.executable, "-m", "snakemake", "--nocolor", *arguments]
    lines, rule = [], ""
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as snakemake:
        for line in snakemake.stderr or []:
            lines.append(line)
            if finished := _FINISHED.match(line):
                rule = finished[1]
            elif progress := _PROGRESS.match(line):
                print(f"[{progress[1]}/{progress[2]}] {rule}", flush=True)
    if snakemake.returncode:
        first_error = next((i for i, line in enumerate(lines) if line.startswith("Error")), 0)
        sys.stderr.writelines(lines[first_error:])
        return snakemake.returncode
    print("Report:  paper/paper.pdf\nFigures: figures/\nTables:  figures/tables/")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
