"""Compile the report or its supplement, offline and with only the fonts that Typst brings."""

import typst

from lib.job import Job, write_bytes

if __name__ == "__main__":
    job = Job.parse()
    write_bytes(
        job.outputs[0], typst.compile(str(job.inputs[0]), root=".", ignore_system_fonts=True)
    )
