"""Imports the extension module, and names the system package of a library that it lacks."""

import importlib
import json
import re
from pathlib import Path
from types import ModuleType


def import_native() -> ModuleType:
    try:
        return importlib.import_module("mpcmatch._native")
    except ImportError as error:
        missing = re.match(r"(\S+): cannot open shared object file", str(error))
        if missing is None:
            raise
        packages = json.loads(Path(__file__).with_name("_libraries.json").read_text())
        if missing[1] not in packages:
            raise
        raise ImportError(
            f"mpcmatch needs {missing[1]}, from the system package {packages[missing[1]]}. "
            "This installs all that it needs:\n"
            f"  sudo apt-get install {' '.join(sorted(set(packages.values())))}",
            name=error.name, path=error.path,
        ) from None
