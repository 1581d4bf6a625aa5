"""Before and after `quarto render`: remove the parameters that it injects, which would override the next run's."""

import json
from pathlib import Path

for path in Path("notebooks").rglob("*.ipynb"):
    notebook = json.loads(path.read_bytes())
    own = [cell for cell in notebook["cells"] if "injected-parameters" not in cell["metadata"].get("tags", ())]
    if len(own) < len(notebook["cells"]):
        text = json.dumps({**notebook, "cells": own}, indent=1, ensure_ascii=False)
        path.write_text(text + "\n", encoding="utf-8", newline="\n")
