"""Where a notebook without an `output_dir` keeps its tables and figures, until `fdrkit render` collects them."""

import os
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from IPython.core.getipython import get_ipython

_PREFIX = "fdrkit-notebook-"
DAYS_KEPT = 7
"""Long enough to render a notebook after a weekend, and short enough that large tables do not pile up."""


def holding_folder() -> str | None:
    """A new, private folder among the temporary files. None outside a kernel, and under Quarto, which needs none."""
    if not hasattr(get_ipython(), "kernel") or "QUARTO_DOCUMENT_PATH" in os.environ:
        return None
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if time.time() - folder.lstat().st_mtime > DAYS_KEPT * 24 * 3600:
                shutil.rmtree(folder)
    return tempfile.mkdtemp(prefix=_PREFIX)
