# Why the paper's solver loses accuracy, and the smoothed solver that does not.

TABLES += ["smoothing", "smoothing_heat", "smoothing_examples"]
FIGURES += ["inflation"]


rule smoothing_kernel:
    """Compare the solvers."""
    input:
        code=script("smoothing/runs"),
        data=[],
    output:
        "results/smoothing/{kernel}.csv",
    log:
        "results/logs/smoothing/{kernel}.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(1500),
    params:
        settings=settings("size", "seed", "eta", "delta", kinds=min(config["study_draws"], 4)),
    shell:
        RUN


rule smoothing:
    """Summarize the comparison of the solvers."""
    input:
        code=script("smoothing/summary"),
        data=expand("results/smoothing/{kernel}.csv", kernel=design.SMOOTHING_KERNELS),
    output:
        computed("smoothing", "smoothing_heat", "smoothing_cases"),
    log:
        "results/logs/smoothing.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule smoothing_examples:
    """Try the smoothed solver on the paper's examples."""
    input:
        code=script("smoothing/examples"),
        data=expand("results/data/{problem}.npz", problem=design.EXAMPLES),
    output:
        computed("smoothing_examples"),
    log:
        "results/logs/smoothing_examples.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(54 * FEW_DRAWS),
    params:
        settings=settings("eta", "delta", "shift", draws=FEW_DRAWS),
    shell:
        RUN


rule plot_inflation:
    """Draw the loss against the inflation."""
    input:
        code=script("smoothing/plot_inflation"),
        data=computed("smoothing_cases"),
    output:
        figure("inflation"),
    log:
        "results/logs/plot/inflation.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN
