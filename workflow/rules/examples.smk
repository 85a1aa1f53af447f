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
    run:
        for item, files in ORIGINAL.items():
            print(f"{item}: ", *files)


SOLUTION = "results/solutions/{problem}/{regularizer}.npz"


rule solve:
    """Solve the first draw."""
    input:
        lambda wildcards: own_files([wildcards.regularizer]),
        code=code("examples/solutions"),
    output:
        SOLUTION,
    log:
        "results/logs/solve/{problem}/{regularizer}.log",
    resources:
        **on_a_cluster(),
    params:
        settings=settings(f"{EXPERIMENT} noise_levels"),
    shell:
        RUN_SCRIPT


rule example_table:
    """Set the first draw beside the published table."""
    input:
        expand(SOLUTION, regularizer=config["regularizers"], allow_missing=True),
        code=code("examples/example_table"),
    output:
        "results/tables/{problem}.csv",
    log:
        "results/logs/example_table/{problem}.log",
    localrule: True
    params:
        settings=settings("regularizers noise_levels"),
    shell:
        RUN_SCRIPT


rule plot_solutions:
    """Draw the solutions."""
    input:
        lambda wildcards: expand(
            SOLUTION, problem=wildcards.problem, regularizer=design.panels(wildcards.problem)
        ),
        STYLE,
        code=code("examples/plot_solutions"),
    output:
        figure("{problem}_solutions"),
    log:
        "results/logs/plot_solutions/{problem}.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("{problem}_solutions"),
    shell:
        RUN_SCRIPT


rule distances:
    """Compute the distances of the matrices."""
    input:
        code=code("examples/distances"),
    output:
        tables("distances"),
    log:
        "results/logs/distances.log",
    localrule: True
    params:
        settings=settings("size"),
    shell:
        RUN_SCRIPT


rule plot_distances:
    """Draw the distances."""
    input:
        tables("distances"),
        STYLE,
        code=code("examples/plot_distances"),
    output:
        figure("distances"),
    log:
        "results/logs/plot_distances.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("distances"),
    shell:
        RUN_SCRIPT


rule comparison:
    """Compare the configured matrices on many draws. It runs only on request."""
    input:
        own_files(config["regularizers"]),
        code=code("examples/comparison"),
    output:
        tables("comparison"),
    log:
        "results/logs/comparison.log",
    resources:
        **on_a_cluster(solves=60 * config["side_draws"]),
    params:
        settings=settings(f"{EXPERIMENT} problems regularizers noise_levels side_draws"),
    shell:
        RUN_SCRIPT
