"""The three distances from L̃₂ of Figure 2.1, for every order up to n."""

import nearreg
from lib.job import Job, write_csv

if __name__ == "__main__":
    job = Job.parse()
    names = ("L2t_P2", "P2_L2t_P2", "L2_0")
    rows = (
        {"n": n} | {name: nearreg.regularizer(name, n).distance for name in names}
        for n in range(3, job["size"] + 1)
    )
    write_csv(job.outputs[0], rows)
