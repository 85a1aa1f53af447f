"""One line on the screen for each finished job. Snakemake's own log file keeps everything."""

import logging
from pathlib import Path
from typing import Any

_CHATTER = ("Select jobs to execute", "Execute ")
EVERYTHING = {
    "The report": ["paper/paper.pdf", "paper/supplement.pdf"],
    "The figures": ["figures/"],
    "The tables": ["figures/tables/"],
    "The notebooks": ["notebooks/"],
}


class _Progress(logging.Formatter):
    """Snakemake reports each job three times: its start, its end, and the count. Show one line."""

    def __init__(self, usual: logging.Formatter, descriptions: dict[str, str]) -> None:
        self._usual, self._descriptions = usual, descriptions
        self._started: dict[int, str] = {}
        self._finished = ""

    def format(self, record: logging.LogRecord) -> str:
        fields = vars(record)
        match fields.get("event"):
            case "job_info":
                self._started[fields["jobid"]] = self._described(fields)
            case "job_finished":
                self._finished = self._started.get(fields["job_id"], "")
            case "progress":
                return f"[{fields['done']}/{fields['total']}] {self._finished}"
            case _ if not str(record.msg).startswith(_CHATTER):
                return self._usual.format(record)
        return ""

    def has_text(self, record: logging.LogRecord) -> bool:
        return bool(self.format(record))

    def _described(self, job: dict[str, Any]) -> str:
        words, which = self._descriptions[job["rule_name"]], ", ".join(job["wildcards"].values())
        return f"{words}: {which}" if which else words


def show(logger: Any, workflow: Any) -> None:
    """Nothing changes under --verbose, with a logger plugin, or in Snakemake 8."""
    if not isinstance(logger, logging.Logger) or logger.isEnabledFor(logging.DEBUG):
        return
    descriptions = {r.name: (r.docstring or r.name).split(".")[0] for r in workflow.rules}
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler" and handler.formatter:
            progress = _Progress(handler.formatter, descriptions)
            handler.setFormatter(progress)
            handler.addFilter(progress.has_text)


def name_the_results(logger: Any, results: dict[str, list[str]]) -> None:
    found = {name: paths for name, paths in results.items() if Path(paths[0]).exists()}
    lines = [f"{name + ':':15}{'  '.join(paths)}" for name, paths in found.items()]
    logger.info("\n".join(["", *lines, ""]))
