# The tables that test the package's defaults. No figure uses them, and the report does not.

SAFEGUARD_TABLES = ["noise", "defaults", "bands", "bands_by_problem", "unknown_noise"]


rule safeguards:
    """The tables that test the package's defaults. No figure uses them, and the report does not."""
    input:
        tables(*SAFEGUARD_TABLES),
        published(SAFEGUARD_TABLES),


rule study_noise:
    """Solve with badly known noise."""
    input:
        code=code("safeguards/noise_runs"),
    output:
        "results/study/{problem}/noise.csv",
    log:
        "results/logs/study_noise/{problem}.log",
    resources:
        **on_a_cluster(
            solves=500 * config["study_draws"], more_mb=3000 * config["size"] ** 2 // 10**6
        ),
    params:
        settings=settings(f"{EXPERIMENT} noise_levels study_draws"),
    shell:
        RUN_SCRIPT


rule noise_tables:
    """Summarize the runs with badly known noise."""
    input:
        studied("noise"),
        code=code("safeguards/noise_tables"),
    output:
        tables("noise", "bands", "bands_by_problem"),
    log:
        "results/logs/noise_tables.log",
    localrule: True
    params:
        settings=settings("study_problems"),
    shell:
        RUN_SCRIPT


rule study_defaults:
    """Compare the default μ with the best."""
    input:
        code=code("safeguards/defaults"),
    output:
        tables("defaults"),
    log:
        "results/logs/study_defaults.log",
    resources:
        **on_a_cluster(solves=500 * config["study_draws"]),
    params:
        settings=settings("size seed study_draws"),
    shell:
        RUN_SCRIPT


rule unknown_noise:
    """Solve without the transpose and without the noise."""
    input:
        code=code("safeguards/unknown_noise"),
    output:
        tables("unknown_noise"),
    log:
        "results/logs/unknown_noise.log",
    resources:
        **on_a_cluster(solves=10_000),
    params:
        settings=settings("size seed delta study_draws"),
    shell:
        RUN_SCRIPT
