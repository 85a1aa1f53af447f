# Data, solver jobs, tables and figures, then the notebooks and the report: docs/workflow.md.


configfile: "workflow/config.yaml"


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/examples.smk"
include: "workflow/rules/replication.smk"
include: "workflow/rules/recovery.smk"
include: "workflow/rules/study.smk"
include: "workflow/rules/render.smk"
include: "workflow/rules/documents.smk"
include: "workflow/rules/checks.smk"


onstart:
    prepare_for_the_jobs()


rule all:
    default_target: True
    input:
        # The outputs below are committed. Asking for what lies behind them, which is not, makes a
        # fresh clone compute everything again.
        computed(*TABLES),
        "results/environment.json",
        published(TABLES),
        expand("figures/tables/{problem}.tex", problem=config["problems"]),
        expand("figures/{figure}.{suffix}", figure=FIGURES, suffix=["pdf", "png"]),
        expand("notebooks/{notebook}.ipynb", notebook=NOTEBOOKS),
        "paper/paper.pdf",


rule safeguards:
    """The tables that test the package's defaults. No figure uses them, and the report does not."""
    input:
        computed(*design.SAFEGUARD_TABLES),
        published(design.SAFEGUARD_TABLES),
