"""Before and after `quarto render`: remove the parameters that it injects, which would override the next run's."""

import json
from pathlib import Path

for path in Path("notebooks").rglob("*.ipynb"):
    # Quarto's own heading. A notebook that papermill wrote keeps its parameters, and a broken one stops nothing.
    if b'"# Injected Parameters' not in (data := path.read_bytes()):
        continue
    notebook = json.loads(data)
    own = [cell for cell in notebook["cells"] if "injected-parameters" not in cell["metadata"].get("tags", ())]
    if len(own) < len(notebook["cells"]):
        notebook["metadata"].pop("papermill", None)
        text = json.dumps({**notebook, "cells": own}, indent=1, ensure_ascii=False)
        path.write_text(text + "\n", encoding="utf-8", newline="\n")
