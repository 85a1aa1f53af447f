# Beyond the paper: more problems, all methods and rules, and noise that is known badly.


rule study_problem:
    input:
        code=script("study/study"),
        data="results/data/{problem}.npz",
    output:
        "results/study/{problem}/methods.csv",
        "results/study/{problem}/rules.csv",
    log:
        "results/logs/study/{problem}.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(1000 * config["study_draws"]),
    params:
        settings=settings(
            "eta", "delta", "shift", "noise_levels", "study_regularizers", "study_draws"
        ),
    shell:
        RUN


rule study_tables:
    input:
        code=script("study/study_tables"),
        data=expand(
            "results/study/{problem}/{part}.csv",
            problem=config["study_problems"],
            part=["methods", "rules"],
        ),
    output:
        computed("study", "study_summary", "study_regularizers", "rules", "rules_summary"),
    log:
        "results/logs/study_tables.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule study_noise:
    input:
        code=script("study/noise"),
        data="results/data/{problem}.npz",
    output:
        "results/study/{problem}/noise.csv",
    log:
        "results/logs/study_noise/{problem}.log",
    resources:
        mem_mb=MEMORY_MB + 200 * config["size"] ** 2 // 10**6,
        runtime=minutes(500 * config["study_draws"]),
    params:
        settings=settings("size", "eta", "delta", "shift", "noise_levels", "study_draws"),
    shell:
        RUN


rule noise_tables:
    input:
        code=script("study/noise_tables"),
        data=expand("results/study/{problem}/noise.csv", problem=config["study_problems"]),
    output:
        computed("noise", "bands", "bands_by_problem"),
    log:
        "results/logs/noise_tables.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule study_defaults:
    input:
        code=script("study/defaults"),
        data=[],
    output:
        computed("defaults"),
    log:
        "results/logs/study_defaults.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(500 * config["study_draws"]),
    params:
        settings=settings("size", "seed", "study_draws"),
    shell:
        RUN


rule features:
    input:
        code=script("study/features"),
        data=expand("results/data/{problem}.npz", problem=design.FEATURE_PROBLEMS),
    output:
        computed("features", "feature_curves", "feature_conditions"),
    log:
        "results/logs/features.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(200 * FEW_DRAWS),
    params:
        settings=settings("eta", "delta", "shift", draws=FEW_DRAWS),
    shell:
        RUN


rule found:
    input:
        code=script("study/found"),
        data=[],
    output:
        computed("found", "found_curves"),
    log:
        "results/logs/found.log",
    priority: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(500 * config["feature_draws"]),
    params:
        settings=settings("size", "seed", "feature_draws"),
    shell:
        RUN


use rule found as false_findings with:
    input:
        code=script("study/false_findings"),
        data=[],
    output:
        computed("false_findings", "nile"),
    log:
        "results/logs/false_findings.log",
