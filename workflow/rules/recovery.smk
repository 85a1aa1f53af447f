# One noise vector fitted to each published table. The search, and its controls in check_fit, are no
# part of the default build, which only solves with their results.

TABLES += ["recovered", "recovery_plausibility", "recovery_controls"]
TABLES += ["recovery_predictions", "recovery_groups"]
FIGURES += ["recovered"]

# One BLAS thread in each process.
FIT = (
    "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 "
    "{PYTHON:q} {input.code[0]:q} {params.settings:q} 2>&1 | tee {log:q}"
)


rule recover_noise:
    """Rewrite the two CSV files of the fit. They are no outputs, so that a build only reads them."""
    input:
        code=script("recovery/recovered_noise"),
    log:
        "results/logs/recover_noise.log",
    threads: 18
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=lambda wildcards, threads: json.dumps({"processes": threads}),
    shell:
        FIT


rule check_fit:
    """Run the controls of the fit, and rewrite their CSV files."""
    input:
        code=script("recovery/controls"),
    log:
        "results/logs/check_fit.log",
    threads: 18
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=lambda wildcards, threads: json.dumps({"processes": threads}),
    shell:
        FIT


rule recovered:
    """Solve the published rows with the fitted noise."""
    input:
        code=script("recovery/recovered"),
        data=expand(
            "workflow/scripts/recovery/{name}.csv",
            name=[
                "recovered_noise",
                "recovery_controls",
                "recovery_predictions",
                "recovery_groups",
            ],
        ),
    output:
        computed(
            "recovered",
            "recovery_plausibility",
            "recovery_controls",
            "recovery_predictions",
            "recovery_groups",
        ),
    log:
        "results/logs/recovered.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN


rule plot_recovered:
    """Draw the published errors against ours."""
    input:
        code=script("recovery/plot_recovered"),
        data=computed("replication", "recovered", "recovery_groups"),
    output:
        figure("recovered"),
    log:
        "results/logs/plot/recovered.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN
