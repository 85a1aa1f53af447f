"""Publish a computed table: the CSV as it is, and the forms that are rendered from it."""

from lib.job import Job, read_csv, write_bytes
from lib.tables import RENDERERS

if __name__ == "__main__":
    job = Job.parse()
    (source,) = job.inputs
    for path in job.outputs:
        render = RENDERERS.get(path.suffix)
        write_bytes(path, render(read_csv(source)).encode() if render else source.read_bytes())
