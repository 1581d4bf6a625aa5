"""Counting the transfers of a long table, which has a row for each identification in each run."""

import numpy as np

from fdrkit.core.accessions import contaminant_test
from fdrkit.core.codes import codes, lookup, names
from fdrkit.core.transfers import RunTransfers
from fdrkit.files.cells import MARKED, without_folders
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions


def count_transfers(rows: Rows, options: ReadOptions, unit: str, marks: tuple[str, ...], by: str = "run") -> None:
    """Record how many labelled rows of each run have one of the `marks` in the field `transfer`, if any has."""
    table = rows.table
    if not ("transfer" in table and by in table and (is_transfer := table["transfer"].isin(marks).to_numpy()).any()):
        return
    is_counted = ~table["is_decoy"].to_numpy() & (codes(table[by]) >= 0)
    if "contaminant" in table and not options.contaminant_regex:
        is_counted &= ~table["contaminant"].isin(MARKED).to_numpy()
    if "proteins" in table:
        is_counted &= ~lookup(table["proteins"], contaminant_test(options.contaminant_regex, with_twins=False), False)
    runs = names(table[by])
    identified, transferred = (
        np.bincount(codes(table[by])[is_counted & kind], minlength=len(runs)) for kind in (~is_transfer, is_transfer)
    )
    rows.transfers = tuple(
        RunTransfers(without_folders(run), unit, int(own), int(borrowed))
        for run, own, borrowed in zip(runs, identified, transferred, strict=True)
    )
