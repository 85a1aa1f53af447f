# From results to the committed tables and figures. Nothing here solves anything.


rule table:
    input:
        code=script("render/table"),
        data=computed("{table}"),
    output:
        "figures/tables/{table}.csv",
        reported("figures/tables/{table}.md", "Tables"),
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
        settings=settings(packages=software.FIGURES),
    shell:
        RUN


use rule plot_solutions as plot_distances with:
    input:
        code=script("render/plot_distances"),
        data=computed("distances"),
    output:
        figure("distances"),
    log:
        "results/logs/plot/distances.log",


use rule plot_solutions as plot_replication with:
    input:
        code=script("render/plot_replication"),
        data=computed("replication"),
    output:
        figure("replication"),
    log:
        "results/logs/plot/replication.log",


use rule plot_solutions as plot_recovered with:
    input:
        code=script("render/plot_recovered"),
        data=computed("replication", "recovered", "recovery_groups"),
    output:
        figure("recovered"),
    log:
        "results/logs/plot/recovered.log",


use rule plot_solutions as plot_transforms with:
    input:
        code=script("render/plot_transforms"),
        data=computed("penalties", "transforms"),
    output:
        figure("transforms"),
    log:
        "results/logs/plot/transforms.log",


use rule plot_solutions as plot_study with:
    input:
        code=script("render/plot_study"),
        data=computed("study_regularizers", "rules_summary"),
    output:
        figure("study"),
    log:
        "results/logs/plot/study.log",


use rule plot_solutions as plot_scaling with:
    input:
        code=script("render/plot_scaling"),
        data=["benchmarks/results/overhead.csv", "benchmarks/results/peers.csv"],
        # So that a fresh clone draws it again.
        environment="results/environment.json",
    output:
        figure("scaling"),
    log:
        "results/logs/plot/scaling.log",


use rule plot_solutions as plot_features with:
    input:
        code=script("render/plot_features"),
        data=computed("features", "feature_curves"),
    output:
        figure("features"),
    log:
        "results/logs/plot/features.log",


use rule plot_solutions as plot_found with:
    input:
        code=script("render/plot_found"),
        data=computed("found", "found_curves"),
    output:
        figure("found"),
    log:
        "results/logs/plot/found.log",
