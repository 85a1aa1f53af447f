"""Execute a notebook's script, and store the result without anything that varies between runs.

The code in its folded answers runs too, after the last cell, and is not stored as cells.
"""

import json
import os
import re
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient
from traitlets.config import Config

from lib.job import Job
from scripts.documents.pairs import KEY, fingerprint, has_own_edits

# The path of a socket may have about 100 bytes, and ours add 25 to that of the temporary folder.
_LONGEST_FOLDER = 70
_STYLE = Path("workflow/style.mplstyle")


def answers(notebook: nbformat.NotebookNode) -> list[str]:
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    folded = "\n".join(re.findall(r"<details>.*?</details>", text, re.DOTALL))
    return re.findall(r"```python\n(.*?)```", folded, re.DOTALL)


def main(job: Job) -> None:
    script = job.output.with_suffix(".py")
    notebook = jupytext.read(script)
    shown = len(notebook.cells)
    notebook.cells += map(nbformat.v4.new_code_cell, answers(notebook))
    too_long = len(tempfile.gettempdirb()) > _LONGEST_FOLDER
    with tempfile.TemporaryDirectory(dir="/tmp" if too_long else None) as folder:
        # A kernel of this very Python, without the user's own kernels and start-up files.
        spec = Path(folder, "kernels/python3/kernel.json")
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec.parent.mkdir(parents=True)
        spec.write_text(json.dumps({"argv": argv, "language": "python", "display_name": ""}))
        os.environ |= {"JUPYTER_PATH": folder, "IPYTHONDIR": folder}
        os.environ["MATPLOTLIBRC"] = str(_STYLE.resolve())
        os.environ.pop("MPLBACKEND", None)
        # Sockets in this folder, because kernels that start together can pick the same TCP port.
        sockets = {"transport": "ipc", "ip": str(Path(folder, "socket"))}
        NotebookClient(
            notebook,
            config=Config(KernelManager=sockets),
            kernel_name="python3",
            record_timing=False,
            coalesce_streams=True,
            resources={"metadata": {"path": script.parent}},
        ).execute()
    del notebook.cells[shown:]
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
    notebook.metadata = {
        "jupytext": {"formats": notebook.metadata.jupytext.formats},
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python"},
        KEY: fingerprint(notebook),
    }
    target = job.output
    if has_own_edits(target):
        # Snakemake discards the output of a job that fails, so the edit needs another place.
        kept = target.with_suffix(".edited.ipynb")
        kept.write_bytes(target.read_bytes())
        sys.exit(f"{target} was edited during the build; that version is now {kept}")
    target.write_text(f"{nbformat.writes(notebook)}\n", "utf-8")
