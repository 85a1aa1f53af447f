"""The installed software, on which every result depends."""

import hashlib
import json
import os
import platform
from importlib.metadata import distributions


def versions() -> dict[str, str]:
    """Of every installed package. Where two have one name, the one that is imported counts."""
    found = {package.name: package.version for package in reversed(list(distributions()))}
    return dict(sorted((name, version) for name, version in found.items() if name))


def fingerprint() -> str:
    """It changes with Python, with any package, and with a forced choice of BLAS kernel."""
    parts = platform.python_version(), versions(), os.environ.get("OPENBLAS_CORETYPE")
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]
