"""Quarto runs this before and after it renders. It writes its outputs into each notebook, so they are put back."""

import json
import os
import shutil
from pathlib import Path

ORIGINALS = Path(".quarto", "originals")


def without_injected_parameters(path: Path) -> None:
    """Those that a failed render left would override the next one's. A notebook that papermill wrote keeps its own."""
    if b'"# Injected Parameters' not in (data := path.read_bytes()):
        return
    notebook = json.loads(data)
    notebook["cells"] = [
        one for one in notebook["cells"] if "injected-parameters" not in one["metadata"].get("tags", ())
    ]
    notebook["metadata"].pop("papermill", None)
    path.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n")


if "QUARTO_PROJECT_OUTPUT_FILES" in os.environ:
    for original in ORIGINALS.rglob("*.ipynb"):
        original.replace(original.relative_to(ORIGINALS))
else:
    shutil.rmtree(ORIGINALS, ignore_errors=True)
    names = [] if os.environ.get("QUARTO_PROJECT_RENDER_ALL") else os.environ["QUARTO_PROJECT_INPUT_FILES"].splitlines()
    for path in (Path(name) for name in names if name.endswith(".ipynb")):
        without_injected_parameters(path)
        (ORIGINALS / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, ORIGINALS / path)
