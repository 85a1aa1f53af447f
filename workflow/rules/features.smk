# Features in the null space: those that are known, and those that are found in the data.

TABLES += ["features", "feature_conditions", "found", "found_pooled", "false_findings", "nile"]
TABLES += ["found_regimes"]
FIGURES += ["features", "found"]

FEATURE_PROBLEMS = ["phillips", "gravity", "deriv2"]


rule features:
    """Solve with known features."""
    input:
        code=script("features/features"),
        data=expand("results/data/{problem}.npz", problem=FEATURE_PROBLEMS),
    output:
        computed("features", "feature_curves", "feature_conditions"),
    log:
        "results/logs/features.log",
    resources:
        # The finer kernel has 64 times as many entries, and is made from a few arrays like it.
        mem_mb=MEMORY_MB + 3000 * config["size"] ** 2 // 10**6,
        runtime=minutes(200 * FEW_DRAWS),
    params:
        settings=settings(
            "size", "eta", "delta", "shift", draws=FEW_DRAWS, problems=FEATURE_PROBLEMS
        ),
    shell:
        RUN


rule plot_features:
    """Draw the known features."""
    input:
        code=script("features/plot_features"),
        data=computed("features", "feature_curves"),
    output:
        figure("features"),
    log:
        "results/logs/plot/features.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN


rule search_kernel:
    """Search for jumps."""
    input:
        code=script("features/search_runs"),
        data=[],
    output:
        "results/search/{kernel}/with_jumps.csv",
        "results/search/{kernel}/without_jumps.csv",
        "results/search/{kernel}/curves.csv",
    log:
        "results/logs/search/{kernel}.log",
    priority: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(1000 * config["feature_draws"]),
    params:
        settings=settings("size", "seed", "feature_draws"),
    shell:
        RUN


def searched(*parts):
    return expand("results/search/{kernel}/{part}.csv", kernel=design.SEARCH_KERNELS, part=parts)


rule found:
    """Summarize the found jumps."""
    input:
        code=script("features/found"),
        data=searched("with_jumps", "curves"),
    output:
        computed("found", "found_curves", "found_pooled", "found_regimes"),
    log:
        "results/logs/found.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule plot_found:
    """Draw the found jumps."""
    input:
        code=script("features/plot_found"),
        data=computed("found", "found_curves"),
    output:
        figure("found"),
    log:
        "results/logs/plot/found.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN


rule false_findings:
    """Count false jumps."""
    input:
        code=script("features/false_findings"),
        data=searched("without_jumps"),
    output:
        computed("false_findings"),
    log:
        "results/logs/false_findings.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule nile:
    """Find the jump in the Nile's flow."""
    input:
        code=script("features/nile"),
        data=[],
    output:
        computed("nile"),
    log:
        "results/logs/nile.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN
