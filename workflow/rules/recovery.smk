# One noise vector fitted to each published table. The search, and its controls in check_fit, are no
# part of the default build, which only solves with their results.


rule recover_noise:
    """Rewrite the two CSV files of the fit. They are no outputs, so that a build only reads them."""
    input:
        code=script("recovery/recover_noise"),
    log:
        "results/logs/recover_noise.log",
    threads: 18
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=lambda wildcards, threads: json.dumps({"processes": threads}),
    shell:
        # One BLAS thread in each process.
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 "
        "{PYTHON:q} {input.code[0]:q} {params.settings:q} 2>&1 | tee {log:q}"


use rule recover_noise as check_fit with:
    input:
        code=script("recovery/check_fit"),
    log:
        "results/logs/check_fit.log",


rule recovered:
    input:
        code=script("recovery/recovered"),
        data=expand(
            "workflow/{name}.csv",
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
