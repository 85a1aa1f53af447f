# The record of a run, the comparison with the committed numbers, and the benchmarks.

FIGURES += ["scaling"]


rule package:
    """Record the package's sources."""
    input:
        code=script("checks/package"),
        data=sources.package(),
    output:
        sources.PACKAGE_RECORD,
    log:
        "results/logs/package.log",
    localrule: True
    params:
        settings=settings(packages=()),
    shell:
        RUN


rule environment:
    """Record the versions and the BLAS."""
    input:
        code=script("checks/environment"),
        data="requirements.lock",
    output:
        "results/environment.json",
    log:
        "results/logs/environment.log",
    localrule: True
    params:
        settings=settings(packages=(*software.NOTEBOOKS, *software.REPORT)),
    shell:
        RUN


rule verify:
    """Recompute the tables and compare. The committed ones are no inputs, so they stay as they are."""
    input:
        code=script("checks/verify"),
        data=computed(*TABLES, *SAFEGUARD_TABLES),
        environment="results/environment.json",
    log:
        "results/logs/verify.log",
    localrule: True
    params:
        settings=settings("problems"),
    shell:
        "{PYTHON:q} {input.code[0]:q} {params.settings:q} --inputs {input.data:q} 2>&1 | tee {log:q}"


rule benchmarks:
    """Rewrite benchmarks/results. They are no outputs, so that the default build only reads them."""
    log:
        "results/logs/benchmarks.log",
    resources:
        mem_mb=16000,
        runtime=60,
    shell:
        "{PYTHON:q} benchmarks/run.py 2>&1 | tee {log:q}"


rule plot_scaling:
    """Draw the stored benchmarks."""
    input:
        code=script("checks/plot_scaling"),
        data=["benchmarks/results/overhead.csv", "benchmarks/results/peers.csv"],
    output:
        figure("scaling"),
    log:
        "results/logs/plot/scaling.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN
