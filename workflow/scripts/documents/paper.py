"""Compile the report or its supplement, offline and with only the fonts that Typst brings."""

import typst

from lib.job import Job


def main(job: Job) -> None:
    source = job.output.with_suffix(".typ")
    typst.compile(str(source), str(job.output), root=".", ignore_system_fonts=True)
