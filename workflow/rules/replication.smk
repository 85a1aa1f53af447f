# The published rows and claims, judged over many noise draws.

TABLES += ["replication", "rankings", "claims", "findings"]
TABLES += ["penalties", "transforms", "costs", "ablation"]
FIGURES += ["transforms"]

ENSEMBLE = "results/ensembles/{problem}/shift_x{multiple}"
BATCHES = min(config["batches"], config["draws"])
BATCH_FILES = [
    f"{folder}/{batch}.csv"
    for folder in sorted({ENSEMBLE.format(**run._asdict()) for run in design.ensembles()})
    for batch in range(BATCHES)
]


rule ensemble_batch:
    """Solve the published rows for many draws."""
    input:
        code=code("replication/ensemble"),
    output:
        ENSEMBLE + "/{batch}.csv",
    log:
        "results/logs/ensemble_batch/{problem}/{multiple}/{batch}.log",
    resources:
        **on_a_cluster(solves=30 * config["draws"] / BATCHES),
    params:
        settings=settings(f"{EXPERIMENT} draws", batches=BATCHES),
    shell:
        RUN_SCRIPT


rule replication:
    """Judge the published rows and the rankings."""
    input:
        BATCH_FILES,
        code=code("replication/replication_and_rankings"),
    output:
        tables("replication", "rankings"),
    log:
        "results/logs/replication.log",
    resources:
        **on_a_cluster(),
    params:
        settings=settings("draws shift"),
    shell:
        RUN_SCRIPT


rule penalties:
    """Find which problem each transform solves."""
    input:
        code=code("replication/penalties"),
    output:
        tables("penalties"),
    log:
        "results/logs/penalties.log",
    resources:
        **on_a_cluster(),
    params:
        settings=settings(EXPERIMENT),
    shell:
        RUN_SCRIPT


rule transforms:
    """Compare the transforms, and the costs of the solvers."""
    input:
        code=code("replication/transforms_and_costs"),
    output:
        tables("transforms", "costs"),
    log:
        "results/logs/transforms.log",
    resources:
        **on_a_cluster(solves=66 * config["side_draws"]),
    params:
        settings=settings(f"{EXPERIMENT} side_draws"),
    shell:
        RUN_SCRIPT


rule plot_transforms:
    """Draw the comparison of the transforms."""
    input:
        tables("penalties", "transforms"),
        STYLE,
        code=code("replication/plot_transforms"),
    output:
        figure("transforms"),
    log:
        "results/logs/plot_transforms.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("transforms"),
    shell:
        RUN_SCRIPT


rule findings:
    """Compute the numbers behind the claims."""
    input:
        code=code("replication/findings"),
    output:
        tables("findings"),
    log:
        "results/logs/findings.log",
    resources:
        **on_a_cluster(solves=8 * config["side_draws"]),
    params:
        settings=settings(f"{EXPERIMENT} side_draws"),
    shell:
        RUN_SCRIPT


rule claims:
    """Judge the paper's claims."""
    input:
        tables("findings", "distances", "penalties", "rankings", "transforms", "costs"),
        code=code("replication/claims"),
    output:
        tables("claims"),
    log:
        "results/logs/claims.log",
    localrule: True
    params:
        settings=settings("side_draws"),
    shell:
        RUN_SCRIPT


rule ablation:
    """Tell the null space's gain from the penalty's."""
    input:
        code=code("replication/ablation"),
    output:
        tables("ablation"),
    log:
        "results/logs/ablation.log",
    resources:
        **on_a_cluster(solves=1000),
    params:
        settings=settings(f"{EXPERIMENT} side_draws"),
    shell:
        RUN_SCRIPT
