# From results to what is read: the committed tables, the executed notebooks and the report.

NOTEBOOKS = [path.stem for path in sources.notebooks()]
# What a notebook reads of figures/.
NOTEBOOK_FILES = {
    "04_rrgmres": ["tables/phillips.md"],
    "05_replication": ["tables/claims.md", "tables/replication.csv"],
    "09_hidden_conditions": ["inflation.png"],
    "10_fitting_the_noise": [
        "tables/replication.csv",
        "tables/recovery_predictions.csv",
        "tables/recovery_controls.csv",
        "recovered.png",
    ],
}


rule table:
    """Publish a table."""
    input:
        code=script("documents/table"),
        data=computed("{table}"),
    output:
        "figures/tables/{table}.csv",
        "figures/tables/{table}.md",
        # `snakemake --report` shows HTML in its page, and offers Markdown only as a download.
        reported("results/pages/{table}.html", "Tables"),
    log:
        "results/logs/table/{table}.log",
    localrule: True
    params:
        settings=settings(),
    shell:
        RUN


rule latex_table:
    """Write a table for LaTeX."""
    input:
        code=script("documents/table"),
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


rule notebook:
    """Execute a notebook."""
    input:
        code=script("documents/notebook"),
        data="notebooks/{notebook}.py",
        used=lambda wildcards: [
            *sources.of(Path(f"notebooks/{wildcards.notebook}.py")),
            *(f"figures/{file}" for file in NOTEBOOK_FILES.get(wildcards.notebook, [])),
        ],
    output:
        # Not deleted beforehand, so that the script can see an edit made since the build began.
        update("notebooks/{notebook}.ipynb"),
    log:
        "results/logs/notebook/{notebook}.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.NOTEBOOKS),
    shell:
        RUN


rule paper_numbers:
    """Collect the report's numbers."""
    input:
        code=script("documents/quoted"),
        data=computed(*TABLES),
    output:
        "results/paper/numbers.json",
    log:
        "results/logs/paper_numbers.log",
    localrule: True
    params:
        settings=settings(*(key for key in config if key != "own_regularizers")),
    shell:
        RUN


rule paper:
    """Compile the report."""
    input:
        code=script("documents/paper"),
        data=["paper/paper.typ", "results/paper/numbers.json"],
        parts=sorted(map(str, [*Path("paper").glob("*.typ"), *Path("paper").glob("*.bib")])),
        citation="CITATION.cff",
        figures=expand("figures/{figure}.pdf", figure=FIGURES),
    output:
        "paper/paper.pdf",
    log:
        "results/logs/paper.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.REPORT),
    shell:
        RUN


rule supplement:
    """Compile the supplement."""
    input:
        code=script("documents/paper"),
        data=["paper/supplement.typ", "results/paper/numbers.json"],
        parts=sorted(map(str, [*Path("paper").glob("*.typ"), *Path("paper").glob("*.bib")])),
        citation="CITATION.cff",
        figures="figures/found.pdf",
    output:
        "paper/supplement.pdf",
    log:
        "results/logs/supplement.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=settings(packages=software.REPORT),
    shell:
        RUN


rule plot_rules:
    """Draw the rule graph."""
    input:
        code=script("documents/plot_rules"),
        data=[],
    output:
        reported("figures/rule_graph.png", "Figures"),
    log:
        "results/logs/plot/rule_graph.log",
    resources:
        mem_mb=MEMORY_MB,
        runtime=minutes(),
    params:
        settings=lambda wildcards: settings(
            packages=software.FIGURES, rules=rule_graph.of(workflow)
        )(wildcards),
    shell:
        RUN
