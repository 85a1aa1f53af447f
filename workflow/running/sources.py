"""The files that a script's result depends on, found from its imports."""

import ast
import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path

_WORKFLOW = Path("workflow")
_HEADER = re.compile(r"^# +jupytext:", re.MULTILINE)
# Parts of the package that `import nearreg` does not load.
_COMMAND_ONLY = {"cli", "__main__.py"}
_MODULE_SUFFIXES = (".py", ".so")
# A source that names one of these files reads it.
_DATA = (
    "workflow/style.mplstyle",
    "workflow/captions.toml",
    "workflow/published.csv",
    "notebooks/co2.csv",
    "notebooks/nile.csv",
)


def digest_of_the_package() -> str:
    """It stands for the package's hundred files, which nearly every job would have to list."""
    files = sorted(Path("src/nearreg").rglob("*.py"))
    contents = (file.read_bytes() for file in files if _COMMAND_ONLY.isdisjoint(file.parts))
    return hashlib.sha256(b"".join(contents)).hexdigest()[:16]


def notebooks() -> list[Path]:
    """The scripts with Jupytext's header. Any other is a plain module, which they may import."""
    scripts = sorted(Path("notebooks").glob("*.py"))
    return [path for path in scripts if _HEADER.search(path.read_text(encoding="utf-8"))]


def of(script: Path) -> list[str]:
    """A file of the workflow, followed by all that it uses of the workflow."""

    def modules(name: str) -> list[Path]:
        file = _WORKFLOW / f"{name.replace('.', '/')}.py"
        return [file] if file.exists() else []

    return _with_all_that_it_uses(script, modules)


def beside(script: Path) -> list[str]:
    """A solver or a notebook, followed by all that it may use of its own folder.

    Anyone may have written it, so this errs on the side of too much. A package counts as a whole,
    and so does the one in which the script lies, which covers every relative import.
    """
    folders = [script.absolute().parent]
    while (folders[-1] / "__init__.py").exists():
        folders.append(folders[-1].parent)
    if not script.is_absolute() and folders[-1].is_relative_to(Path.cwd()):
        folders = [folder.relative_to(Path.cwd()) for folder in folders]
    own_package = _modules_named(folders[-2].name, folders[-1]) if folders[1:] else []

    @cache
    def modules(name: str) -> list[Path]:
        first = re.split("[./]", name)[0]
        return [*own_package, *(m for own in folders for m in _modules_named(first, own))]

    return _with_all_that_it_uses(script, modules)


def _modules_named(name: str, folder: Path) -> list[Path]:
    """The module of this name, or all of the package."""
    if not name.isidentifier():
        return []
    files = [*folder.glob(f"{name}.*"), *folder.glob(f"{name}/**/*")]
    return [file for file in files if file.suffix in _MODULE_SUFFIXES and file.is_file()]


def _with_all_that_it_uses(script: Path, modules: Callable[[str], Iterable[Path]]) -> list[str]:
    found, waiting = {script}, [script]
    while waiting:
        names, data = _named_in(waiting.pop())
        new = {*data, *(module for name in names for module in modules(name))} - found
        found |= new
        waiting += [file for file in new if file.suffix == ".py"]
    return [file.as_posix() for file in (script, *sorted(found - {script}))]


@cache
def _named_in(file: Path) -> tuple[set[str], list[Path]]:
    """What may be the name of a module, and the files of data."""
    source = file.read_bytes()
    try:
        names = set(_imports(ast.parse(source), as_text=not file.is_relative_to(_WORKFLOW)))
    except (SyntaxError, ValueError):
        names = set()  # the job that imports it will say what is wrong
    return names, [path for path in map(Path, _DATA) if path.name.encode() in source]


def _imports(node: ast.AST, as_text: bool) -> Iterator[str]:
    """With `as_text` also every short string, since `importlib` or `sys.path` may be given it."""
    match node:
        case ast.Import(names):
            yield from (alias.name for alias in names)
        case ast.ImportFrom(module, names):
            yield module or ""
            yield from (f"{module}.{alias.name}" for alias in names)
        case ast.Constant(str(text)) if len(text) < 100:
            yield text
    for child in ast.iter_child_nodes(node):
        if as_text or not isinstance(child, ast.expr):
            yield from _imports(child, as_text)
