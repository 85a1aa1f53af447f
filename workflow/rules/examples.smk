# The paper's own experiment: the data, and one draw solved with each regularizer.

TABLES += [*config["problems"], "distances"]
FIGURES += [*(f"{problem}_solutions" for problem in config["problems"]), "distances"]

ORIGINAL = {
    "Figure 2.1": ["figures/distances.pdf", "figures/distances.png"],
    "Figure 5.1": ["figures/phillips_solutions.pdf", "figures/phillips_solutions.png"],
    "Figure 5.2": ["figures/deriv2_solutions.pdf", "figures/deriv2_solutions.png"],
    "Table 5.1": [f"figures/tables/phillips.{suffix}" for suffix in ("md", "csv", "tex")],
    "Table 5.2": [f"figures/tables/deriv2.{suffix}" for suffix in ("md", "csv", "tex")],
}


rule original:
    """Gather the paper's own three figures and two tables."""
    input:
        *ORIGINAL.values(),
    localrule: True
    shell:
        # A rule with a command and no output always runs, so the build always names the files.
        "true"


rule data:
    """Discretize a problem and draw its noise."""
    input:
        code=script("examples/data"),
        data=[],
    output:
        "results/data/{problem}.npz",
    log:
        "results/logs/data/{problem}.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings("size", "seed", draws=MOST_DRAWS),
    shell:
        RUN


rule solve:
    """Solve the first draw."""
    input:
        code=script("examples/solutions"),
        data="results/data/{problem}.npz",
    output:
        "results/solutions/{problem}/{regularizer}.npz",
    log:
        "results/logs/solve/{problem}/{regularizer}.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings("eta", "delta", "shift", "noise_levels"),
    shell:
        RUN


rule example_table:
    """Set the first draw beside the published table."""
    input:
        code=script("examples/example_table"),
        data=expand(
            "results/solutions/{{problem}}/{regularizer}.npz", regularizer=config["regularizers"]
        ),
    output:
        "results/tables/{problem}.csv",
    log:
        "results/logs/example_table/{problem}.log",
    localrule: True
    params:
        settings=settings("regularizers", "noise_levels"),
    shell:
        RUN


rule comparison:
    """Compare the configured matrices on many draws. It is no part of the default build."""
    input:
        code=script("examples/comparison"),
        data=expand("results/data/{problem}.npz", problem=config["problems"]),
    output:
        computed("comparison"),
    log:
        "results/logs/comparison.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(60 * config["side_draws"]),
    params:
        settings=settings(
            "eta", "delta", "shift", "problems", "regularizers", "noise_levels", "side_draws"
        ),
    shell:
        RUN


rule plot_solutions:
    """Draw the solutions."""
    input:
        code=script("examples/plot_solutions"),
        data=lambda wildcards: expand(
            "results/solutions/{problem}/{regularizer}.npz",
            problem=wildcards.problem,
            regularizer=design.panels(wildcards.problem),
        ),
    output:
        figure("{problem}_solutions"),
    log:
        "results/logs/plot/{problem}_solutions.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN


rule distances:
    """Compute the distances of the matrices."""
    input:
        code=script("examples/distances"),
        data=[],
    output:
        computed("distances"),
    log:
        "results/logs/distances.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings("size"),
    shell:
        RUN


rule plot_distances:
    """Draw the distances."""
    input:
        code=script("examples/plot_distances"),
        data=computed("distances"),
    output:
        figure("distances"),
    log:
        "results/logs/plot/distances.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN
