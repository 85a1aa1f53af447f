# The published rows and claims, judged over many noise draws.

TABLES += ["replication", "rankings", "claims", "findings"]
TABLES += ["penalties", "transforms", "costs", "ablation"]
FIGURES += ["replication", "transforms"]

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
        code=script("replication/ensemble"),
        data="results/data/{problem}.npz",
    output:
        ENSEMBLE + "/{batch}.csv",
    log:
        "results/logs/ensemble/{problem}/shift_x{multiple}/{batch}.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(30 * config["draws"] / BATCHES),
    params:
        settings=settings("eta", "delta", "shift", "draws", batches=BATCHES),
    shell:
        RUN


rule replication:
    """Judge the published rows and the rankings."""
    input:
        code=script("replication/replication_and_rankings"),
        data=BATCH_FILES,
    output:
        computed("replication", "rankings"),
    log:
        "results/logs/replication.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings("draws", "shift"),
    shell:
        RUN


rule plot_replication:
    """Draw the published errors among ours."""
    input:
        code=script("replication/plot_replication"),
        data=computed("replication"),
    output:
        figure("replication"),
    log:
        "results/logs/plot/replication.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN


rule penalties:
    """Find which problem each transform solves."""
    input:
        code=script("replication/penalties"),
        data="results/data/phillips.npz",
    output:
        computed("penalties"),
    log:
        "results/logs/penalties.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings("eta", "delta", "shift"),
    shell:
        RUN


rule transforms:
    """Compare the transforms, and the costs of the solvers."""
    input:
        code=script("replication/transforms_and_costs"),
        data=expand("results/data/{problem}.npz", problem=design.EXAMPLES),
    output:
        computed("transforms", "costs"),
    log:
        "results/logs/transforms.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(66 * config["side_draws"]),
    params:
        settings=settings("eta", "delta", "shift", "side_draws"),
    shell:
        RUN


rule plot_transforms:
    """Draw the comparison of the transforms."""
    input:
        code=script("replication/plot_transforms"),
        data=computed("penalties", "transforms"),
    output:
        figure("transforms"),
    log:
        "results/logs/plot/transforms.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN


rule findings:
    """Compute the numbers behind the claims."""
    input:
        code=script("replication/findings"),
        data=expand("results/data/{problem}.npz", problem=design.EXAMPLES),
    output:
        computed("findings"),
    log:
        "results/logs/findings.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(8 * config["side_draws"]),
    params:
        settings=settings("eta", "delta", "shift", "seed", "side_draws"),
    shell:
        RUN


rule claims:
    """Judge the paper's claims."""
    input:
        code=script("replication/claims"),
        data=computed("findings", "distances", "penalties", "rankings", "transforms", "costs"),
    output:
        computed("claims"),
    log:
        "results/logs/claims.log",
    localrule: True
    params:
        settings=settings("side_draws"),
    shell:
        RUN


rule ablation:
    """Tell the null space's gain from the penalty's."""
    input:
        code=script("replication/ablation"),
        data=expand("results/data/{problem}.npz", problem=design.EXAMPLES),
    output:
        computed("ablation"),
    log:
        "results/logs/ablation.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(36 * FEW_DRAWS),
    params:
        settings=settings("eta", "delta", "shift", draws=FEW_DRAWS),
    shell:
        RUN
