"""Quarto runs this before and after it renders. A bare `quarto render` makes only the reports that index.qmd links.

Each is a copy of a notebook, set to a simulated scenario. Every notebook must be a part of the project to be rendered
by name, so for the gallery they are taken out again by a file of settings, which Quarto reads after this has run.
"""

import json
import os
import re
import shutil
from pathlib import Path

COPIES, SETTINGS = Path("fdrkit-gallery"), Path("fdrkit-gallery", "_settings.yml")

shutil.rmtree(COPIES, ignore_errors=True)
if os.environ.get("QUARTO_PROJECT_RENDER_ALL") and "QUARTO_PROJECT_OUTPUT_FILES" not in os.environ:
    COPIES.mkdir()
    for name, scenario in re.findall(rf"\({COPIES}/(\w+)-(\w+)\.html\)", Path("index.qmd").read_text(encoding="utf-8")):
        notebook = json.loads(next(Path("notebooks").glob(f"*/{name}.ipynb")).read_bytes())
        cell = next(cell for cell in notebook["cells"] if "parameters" in cell["metadata"].get("tags", ()))
        # Once a notebook runs, Quarto has read the settings. Gone, they cannot outlast a render that is interrupted.
        lines = [
            "inputs = None",
            f"scenario = {scenario!r}",
            f"__import__('pathlib').Path({SETTINGS.as_posix()!r}).unlink(True)",
        ]
        cell["source"] = "\n".join(["".join(cell["source"]), *lines])
        (COPIES / f"{name}-{scenario}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    SETTINGS.write_text(json.dumps({"project": {"render": ["!notebooks/*/*.ipynb", f"{COPIES}/*.ipynb"]}}))
