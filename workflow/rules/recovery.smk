# One noise vector fitted to each published table. The search, and its controls in check_fit, are no
# part of the default build, which only solves with their results.

CHECKS_OF_THE_FIT = ["recovery_controls", "recovery_predictions", "recovery_groups"]
TABLES += ["recovered", "recovery_plausibility", *CHECKS_OF_THE_FIT]
FIGURES += ["recovered"]

ONE_BLAS_THREAD = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 "


rule recover_noise:
    """Rewrite the two CSV files of the fit. They are no outputs, so that a build only reads them."""
    input:
        code=code("recovery/recovered_noise"),
    log:
        "results/logs/recover_noise.log",
    threads: 18
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=lambda wildcards, threads: json.dumps({"processes": threads}),
    shell:
        ONE_BLAS_THREAD + RUN_SCRIPT_ALOUD


rule check_fit:
    """Run the controls of the fit, and rewrite their CSV files."""
    input:
        code=code("recovery/controls"),
    log:
        "results/logs/check_fit.log",
    threads: 18
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=lambda wildcards, threads: json.dumps({"processes": threads}),
    shell:
        ONE_BLAS_THREAD + RUN_SCRIPT_ALOUD


rule recovered:
    """Solve the published rows with the fitted noise."""
    input:
        expand("workflow/scripts/recovery/{name}.csv", name=["recovered_noise", *CHECKS_OF_THE_FIT]),
        code=code("recovery/recovered"),
    output:
        tables("recovered", "recovery_plausibility", *CHECKS_OF_THE_FIT),
    log:
        "results/logs/recovered.log",
    resources:
        **on_a_cluster(),
    params:
        settings=settings(),
    shell:
        RUN_SCRIPT


rule plot_recovered:
    """Draw the published errors against ours."""
    input:
        tables("replication", "recovered", "recovery_groups"),
        STYLE,
        code=code("recovery/plot_recovered"),
    output:
        figure("recovered"),
    log:
        "results/logs/plot_recovered.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("recovered"),
    shell:
        RUN_SCRIPT
