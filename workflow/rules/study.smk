# Beyond the paper: more problems, and all methods and rules.

TABLES += ["study", "study_summary", "study_regularizers", "rules", "rules_summary"]
FIGURES += ["study"]


rule study_problem:
    """Try every method and rule."""
    input:
        code=script("study/runs"),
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
    """Summarize the study."""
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


rule plot_study:
    """Draw the study."""
    input:
        code=script("study/plot_study"),
        data=computed("study_regularizers", "rules_summary"),
    output:
        figure("study"),
    log:
        "results/logs/plot/study.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.FIGURES),
    shell:
        RUN
