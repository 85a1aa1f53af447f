# Beyond the paper: more problems, and all methods and rules.

STUDY_TABLES = ["study", "study_summary", "study_regularizers", "rules", "rules_summary"]
TABLES += STUDY_TABLES
FIGURES += ["study"]


def studied(*names):
    return expand(
        "results/study/{problem}/{part}.csv", problem=config["study_problems"], part=names
    )


rule study_problem:
    """Try every method and rule."""
    input:
        own_files(config["study_regularizers"]),
        code=code("study/runs"),
    output:
        "results/study/{problem}/methods.csv",
        "results/study/{problem}/rules.csv",
    log:
        "results/logs/study_problem/{problem}.log",
    resources:
        **on_a_cluster(solves=1000 * config["study_draws"]),
    params:
        settings=settings(f"{EXPERIMENT} noise_levels study_regularizers study_draws"),
    shell:
        RUN_SCRIPT


rule study_tables:
    """Summarize the study."""
    input:
        studied("methods", "rules"),
        code=code("study/study_tables"),
    output:
        tables(*STUDY_TABLES),
    log:
        "results/logs/study_tables.log",
    localrule: True
    params:
        settings=settings("study_problems"),
    shell:
        RUN_SCRIPT


rule plot_study:
    """Draw the study."""
    input:
        tables("study_regularizers", "rules_summary"),
        STYLE,
        code=code("study/plot_study"),
    output:
        figure("study"),
    log:
        "results/logs/plot_study.log",
    localrule: True
    params:
        settings=settings(),
        caption=captions.of_figure("study"),
    shell:
        RUN_SCRIPT
