"""Small simulated tables of quantities, in which it is known which column is which sample."""

import numpy as np
import pandas as pd

import fdrkit

N_CHANGED = 20
IDS = [f"P{number:05d}" for number in range(150)]
TMT10 = ["126", "127N", "127C", "128N", "128C", "129N", "129C", "130N", "130C", "131"]


def log_values(conditions, plexes=None, seed=0):
    """The first proteins are four times as high in the condition drug, and each plex has its own level of each."""
    rng = np.random.default_rng(seed)
    values = rng.normal(22, 2, (len(IDS), 1)) + rng.normal(0, 0.2, (len(IDS), len(conditions)))
    values[:N_CHANGED, np.asarray(conditions) == "drug"] += 2
    if plexes is not None:
        numbers = pd.factorize(np.asarray(plexes))[0]
        values += rng.normal(0, 1.5, (len(IDS), numbers.max() + 1))[:, numbers]
    return values


def matrix(names, conditions, plexes=None, seed=0):
    """As DIA-NN writes its table of protein groups."""
    about = pd.DataFrame({"Protein.Group": IDS, "Genes": [f"G{number}" for number in range(len(IDS))]})
    return about.join(pd.DataFrame(2 ** log_values(conditions, plexes, seed), columns=list(names)))


def protein_groups(quantity, names, conditions, plexes=None):
    """As MaxQuant writes it."""
    about = {"Protein IDs": IDS, "Majority protein IDs": IDS, "Q-value": 0.0, "Score": 90.0, "Reverse": None}
    values = pd.DataFrame(2 ** log_values(conditions, plexes), columns=[f"{quantity} {name}" for name in names])
    return pd.DataFrame(about).join(values)


def save(path, table, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(table).to_csv(path, **{"sep": "," if path.suffix == ".csv" else "\t", "index": False, **options})
    return path


def compare(table, sheet, **settings):
    sheet = pd.DataFrame(sheet) if isinstance(sheet, dict) else sheet
    return fdrkit.limrots(table, sheet, **{"method": "floor", **settings})


def conditions_of(result):
    """Each tested column's condition, by its heading."""
    rows = result.tables["experiment"].query("role == 'sample'")
    return dict(zip(rows["column"], rows["condition"], strict=True))


def assert_finds_the_changes(result, comparison="drug vs ctrl"):
    calls = result.tables["comparisons"].query("called and comparison == @comparison")
    is_true = calls["id"].str.contains("|".join(IDS[:N_CHANGED]))
    assert (is_true.sum(), set(calls["status"][is_true])) == (N_CHANGED, {"up"})
    assert (~is_true).sum() <= 4
