# Why the paper's solver loses accuracy, and the smoothed solver that does not.

TABLES += ["smoothing", "smoothing_examples"]
FIGURES += ["inflation"]


rule smoothing_family:
    """Compare the matrices, and run the controls."""
    input:
        code=code("smoothing/runs"),
    output:
        "results/smoothing/{family}/matrices.csv",
    log:
        "results/logs/smoothing_family/{family}.log",
    resources:
        **on_a_cluster(solves=1500),
    params:
        settings=settings("size seed eta delta study_draws"),
    shell:
        RUN_SCRIPT


rule smoothing:
    """Summarize the gain of the smoothed solver."""
    input:
        expand("results/smoothing/{family}/matrices.csv", family=design.FAMILIES),
        expand(RUNS, solver=["rrgmres", "smoothed", "lsqr"]),
        code=code("smoothing/summary"),
    output:
        tables("smoothing", "smoothing_cases"),
    log:
        "results/logs/smoothing.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN_SCRIPT


rule smoothing_examples:
    """Try the smoothed solver on the paper's examples."""
    input:
        code=code("smoothing/examples"),
    output:
        tables("smoothing_examples"),
    log:
        "results/logs/smoothing_examples.log",
    resources:
        **on_a_cluster(solves=2000),
    params:
        settings=settings(f"{EXPERIMENT} side_draws"),
    shell:
        RUN_SCRIPT


rule plot_inflation:
    """Draw the loss against the inflation."""
    input:
        tables("smoothing_cases"),
        STYLE,
        code=code("smoothing/plot_inflation"),
    output:
        figure("inflation"),
    log:
        "results/logs/plot_inflation.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("inflation"),
    shell:
        RUN_SCRIPT
