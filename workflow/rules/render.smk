# From results to the committed tables and figures. Nothing here solves anything.


rule table:
    input:
        code=script("render/table"),
        data=computed("{table}"),
    output:
        multiext("figures/tables/{table}", ".csv", ".md"),
    log:
        "results/logs/table/{table}.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule latex_table:
    input:
        code=script("render/table"),
        data=computed("{problem}"),
    output:
        "figures/tables/{problem}.tex",
    log:
        "results/logs/latex_table/{problem}.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule plot_solutions:
    input:
        code=script("render/plot_solutions"),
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
        settings=settings(),
    shell:
        RUN


rule plot_distances:
    input:
        code=script("render/plot_distances"),
        data=computed("distances"),
    output:
        figure("distances"),
    log:
        "results/logs/plot/distances.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN


rule plot_replication:
    input:
        code=script("render/plot_replication"),
        data=computed("replication"),
    output:
        figure("replication"),
    log:
        "results/logs/plot/replication.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN


rule plot_recovered:
    input:
        code=script("render/plot_recovered"),
        data=computed("replication", "recovered", "recovery_groups"),
    output:
        figure("recovered"),
    log:
        "results/logs/plot/recovered.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN


rule plot_transforms:
    input:
        code=script("render/plot_transforms"),
        data=computed("penalties", "transforms"),
    output:
        figure("transforms"),
    log:
        "results/logs/plot/transforms.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN


rule plot_study:
    input:
        code=script("render/plot_study"),
        data=computed("study_regularizers", "rules_summary"),
    output:
        figure("study"),
    log:
        "results/logs/plot/study.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN


rule plot_scaling:
    input:
        code=script("render/plot_scaling"),
        data=["benchmarks/results/overhead.csv", "benchmarks/results/peers.csv"],
        # So that a fresh clone draws it again.
        environment="results/environment.json",
    output:
        figure("scaling"),
    log:
        "results/logs/plot/scaling.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN


rule plot_features:
    input:
        code=script("render/plot_features"),
        data=computed("features", "feature_curves"),
    output:
        figure("features"),
    log:
        "results/logs/plot/features.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(),
    shell:
        RUN
