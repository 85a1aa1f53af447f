# Each topic has one file in workflow/rules and one folder in workflow/scripts: docs/workflow.md.


configfile: "workflow/config.yaml"


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/examples.smk"
include: "workflow/rules/replication.smk"
include: "workflow/rules/recovery.smk"
include: "workflow/rules/solvers.smk"
include: "workflow/rules/smoothing.smk"
include: "workflow/rules/features.smk"
include: "workflow/rules/study.smk"
include: "workflow/rules/safeguards.smk"
include: "workflow/rules/checks.smk"
include: "workflow/rules/documents.smk"


onstart:
    prepare_for_the_jobs()


onsuccess:
    print("The figures are in figures/, the tables in figures/tables/, and the report in paper/.")


rule all:
    """Bring every figure, table, notebook and the report up to date."""
    default_target: True
    input:
        tables(*TABLES),
        "results/environment.json",
        published(TABLES),
        "figures/tables/README.md",
        expand("figures/tables/{problem}.tex", problem=config["problems"]),
        expand("figures/{figure}.{suffix}", figure=FIGURES, suffix=["pdf", "png"]),
        expand("notebooks/{notebook}.ipynb", notebook=NOTEBOOKS),
        "paper/paper.pdf",
        "paper/supplement.pdf",
