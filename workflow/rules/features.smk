# Jumps that are found in the data, and then join the null space.

SUPPLEMENT_TABLES = ["found", "found_pooled", "found_regimes", "false_findings", "nile"]
TABLES += SUPPLEMENT_TABLES
FIGURES += ["found"]


def searched(*names):
    return expand("results/search/{kernel}/{part}.csv", kernel=design.SEARCH_KERNELS, part=names)


rule search_kernel:
    """Search for jumps."""
    input:
        code=code("features/search_runs"),
    output:
        "results/search/{kernel}/with_jumps.csv",
        "results/search/{kernel}/without_jumps.csv",
        "results/search/{kernel}/curves.csv",
    log:
        "results/logs/search_kernel/{kernel}.log",
    resources:
        **on_a_cluster(solves=1000 * config["feature_draws"]),
    params:
        settings=settings("size seed feature_draws"),
    shell:
        RUN_SCRIPT


rule found:
    """Summarize the found jumps."""
    input:
        searched("with_jumps", "curves"),
        code=code("features/found"),
    output:
        tables("found", "found_curves", "found_pooled", "found_regimes"),
    log:
        "results/logs/found.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN_SCRIPT


rule plot_found:
    """Draw the found jumps."""
    input:
        tables("found", "found_curves"),
        STYLE,
        code=code("features/plot_found"),
    output:
        figure("found"),
    log:
        "results/logs/plot_found.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("found"),
    shell:
        RUN_SCRIPT


rule false_findings:
    """Count false jumps."""
    input:
        searched("without_jumps"),
        code=code("features/false_findings"),
    output:
        tables("false_findings"),
    log:
        "results/logs/false_findings.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN_SCRIPT


rule nile:
    """Find the jump in the Nile's flow."""
    input:
        code=code("features/nile"),
    output:
        tables("nile"),
    log:
        "results/logs/nile.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN_SCRIPT
