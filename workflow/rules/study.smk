# Beyond the paper: more problems, all methods, and the parameter rules.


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
        runtime=minutes(500 * config["study_draws"]),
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
        computed("study", "study_summary", "rules", "rules_summary"),
    log:
        "results/logs/study_tables.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN
