"""Run one job: `python run_script.py SCRIPT SETTINGS --inputs … --outputs …`.

A script says what it makes by the function that it defines. The first of these counts:

    main(job)     writes its files itself
    draw(job)     returns a figure
    tables(job)   returns the rows of each output, by the name of its file without the suffix
    rows(job)     returns the rows of its one output
"""

import argparse
import gc
import importlib
import json
from pathlib import Path

from lib.job import Job, write_csv

if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("script", type=Path)
    parser.add_argument("settings", type=json.loads)
    parser.add_argument("--inputs", type=Path, nargs="*", default=[])
    parser.add_argument("--outputs", type=Path, nargs="*", default=[])
    given = parser.parse_args()
    job = Job(given.settings, given.inputs, given.outputs)
    script = importlib.import_module(".".join(given.script.with_suffix("").parts[1:]))
    # What is imported stays, so spare the collector from searching it, now and at the exit.
    gc.freeze()
    if hasattr(script, "main"):
        script.main(job)
    elif hasattr(script, "draw"):
        from lib import style  # slow to import

        style.save(script.draw, job)
    elif hasattr(script, "tables"):
        tables = script.tables(job)
        for path in job.outputs:
            write_csv(path, tables[path.stem])
    else:
        write_csv(job.output, script.rows(job))
