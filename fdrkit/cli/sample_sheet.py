"""A sample sheet to fill in, for a differential analysis that was given none."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

from fdrkit.core.errors import InputError, quoted
from fdrkit.report import manifest


def ask_for_sheet(parameters: Mapping[str, Any], folder: Path) -> NoReturn:
    """Write the samples' names into `folder`, unless a sheet of that name is there, and stop."""
    import pandas as pd

    from fdrkit.readers.matrix import sample_names
    from fdrkit.report.exports import to_csv

    files = manifest.files_of({"inputs": parameters["inputs"]})
    names = sample_names(files, parameters.get("quantity"))
    path = folder / f"{files[0].name.partition('.')[0]}_samples.csv"
    if len(names) < 2:
        raise InputError(f"{quoted(files[0].name)} has no columns of quantities. Give a table with a column a sample.")
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(to_csv(pd.DataFrame({"sample": names, "condition": ""})))
    raise InputError(
        f"A sample sheet is needed. Fill in each sample's condition in {quoted(path, 300)}, delete the rows of any to "
        "leave out, and run again with -p samples and that file."
    )
