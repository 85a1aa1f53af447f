# The record of a run, the comparison with the committed numbers, and the benchmarks.

FIGURES += ["scaling"]


rule environment:
    """Record the versions and the BLAS."""
    input:
        "requirements.lock",
        code=code("checks/environment"),
    output:
        "results/environment.json",
    log:
        "results/logs/environment.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN_SCRIPT


rule plot_scaling:
    """Draw the stored benchmarks."""
    input:
        "benchmarks/results/overhead.csv",
        "benchmarks/results/peers.csv",
        STYLE,
        code=code("checks/plot_scaling"),
    output:
        figure("scaling"),
    log:
        "results/logs/plot_scaling.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("scaling"),
    shell:
        RUN_SCRIPT


rule verify:
    """Recompute the tables and compare. The committed ones are no inputs, so they stay as they are."""
    input:
        tables(*TABLES, *SAFEGUARD_TABLES),
        "results/environment.json",
        code=code("checks/verify"),
    log:
        "results/logs/verify.log",
    localrule: True
    params:
        settings=settings("problems"),
    shell:
        RUN_SCRIPT_ALOUD


rule benchmarks:
    """Rewrite benchmarks/results. They are no outputs, so that the default build only reads them."""
    log:
        "results/logs/benchmarks.log",
    resources:
        mem_mb=16000,
        runtime=60,
    shell:
        "PYTHONPATH=workflow:$PYTHONPATH {PYTHON:q} benchmarks/run.py 2>&1 | tee {log:q}"
