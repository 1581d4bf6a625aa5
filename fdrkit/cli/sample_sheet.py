"""A sample sheet to fill in, for a differential analysis that was given none."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from fdrkit.errors import InputError, quoted
from fdrkit.report import manifest

# A number or a lone letter at the end of a name or at its start, as in aspirin_1, ctrlRep2 and A_70_15.
_REPLICATE = (
    re.compile(r"[\W_]*(rep(licate)?[\W_]*|(?<![a-z])r)?\d+$", re.IGNORECASE),
    re.compile(r"[\W_]+[a-z]$", re.IGNORECASE),
    re.compile(r"^([a-z]|\d+)[\W_]+", re.IGNORECASE),
)


def proposed_groups(names: Sequence[str]) -> list[str]:
    """The names without their replicate's mark, if that makes two groups or more of two samples each. Else blanks."""
    proposals = ([mark.sub("", name, count=1) for name in names] for mark in _REPLICATE)
    sound = [one for one in proposals if all(one) and len(set(one)) > 1 and min(Counter(one).values()) > 1]
    return min(sound, key=lambda one: len(set(one)), default=[""] * len(names))


def ask_for_sheet(parameters: Mapping[str, Any], folder: Path) -> NoReturn:
    """Write the samples' names into `folder`, unless a sheet of that name is there, and stop."""
    import pandas as pd

    from fdrkit.experiment import sample_names
    from fdrkit.experiment.identified import identified
    from fdrkit.files.exports import to_csv

    files = manifest.files_of({"inputs": parameters["inputs"]})
    table = identified(files, parameters.get("quantity"))
    names = sample_names(table.matrix, None if table.title else parameters.get("quantity"))
    groups = proposed_groups(names)
    path = folder / f"{files[0].name.partition('.')[0]}_samples.csv"
    if len(names) < 2:
        raise InputError(f"{quoted(files[0].name)} has no columns of quantities. Give a table with a column a sample.")
    is_guessed = any(groups) and not path.exists()
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(to_csv(pd.DataFrame({"sample": names, "condition": groups})))
    task = "The conditions were guessed from the names, so check" if is_guessed else "Fill in or check"
    raise InputError(
        f"A sample sheet is needed. {task} each sample's condition in {quoted(path, 300)}, delete the rows of any to "
        "leave out, and run again with -p samples and that file."
    )
