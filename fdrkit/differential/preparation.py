"""From the files to the matrix that is tested and its model, with the plexes in it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fdrkit.core.messages import say
from fdrkit.differential.design import Design, build_design, with_covariates
from fdrkit.differential.questions import Question, Questions, questions
from fdrkit.differential.replicates import averaged
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment import Abundances, read_experiment
from fdrkit.experiment.abundances import relative_to_references
from fdrkit.experiment.identified import identified
from fdrkit.parameters import DifferentialSettings


class Prepared(NamedTuple):
    data: Abundances
    design: Design
    settings: DifferentialSettings
    """With the formula that was used."""
    questions: Questions


def prepare(matrix: Any, samples: Any, settings: DifferentialSettings, uses_structure: bool = True) -> Prepared:
    """`uses_structure` is as for `read_experiment`."""
    table = identified(matrix, settings.quantity, settings.min_localization)
    reading = settings.model_copy(update={"quantity": None}) if table.title else settings
    if table.title and uses_structure:
        # A long report's rows have no order that means anything, and ties in LimROTS's top lists would follow it.
        by_id = table.matrix.sort_values(table.matrix.columns[0], key=lambda ids: ids.astype(str), ignore_index=True)
        table = table._replace(matrix=by_id)
    data = read_experiment(table.matrix, samples, reading, table.passing, table.files, uses_structure, table.has_runs)
    data = replace(data, stated_fdr=table.stated_fdr)
    if table.title:
        data = replace(data, tool=table.title, steps=(*table.steps, *data.steps))
    if settings.average_by:
        data = averaged(data, _design(data, settings), settings.average_by)
    design = _design(data, settings)
    prepared = Prepared(data, design, settings, questions(design, settings, data.first_condition))
    has_plexes = data.plex_column in data.sheet and data.plex_column not in (design.group, *design.term.split(":"))
    return _allowing_for_plexes(prepared) if data.plex_column and has_plexes else prepared


def _design(data: Abundances, settings: DifferentialSettings) -> Design:
    group = settings.group or (None if settings.term else data.group)
    plexes = [data.plex_column] if data.plex_column and data.plex_column in data.sheet else []
    categorical = [*settings.categorical, *plexes]
    return build_design(
        data.sheet, group, settings.formula, settings.levels, categorical, settings.term, data.plex_column
    )


def _allowing_for_plexes(given: Prepared) -> Prepared:
    """The plex joins the model unless a formula was given. Groups that no plex links need the reference channels."""
    data, design, settings, _ = given
    is_in_formula, blocked = data.plex_column in design.covariates, None
    formula = with_covariates(
        settings.formula, design.term or design.group, [] if is_in_formula else [data.plex_column]
    )
    wider = settings.model_copy(update={"formula": formula})
    # A model in which every sample has a plex of its own is refused, and then tells nothing apart.
    with suppress(InputError):
        blocked = _design(data, wider)
    lost = [one for one in given.questions.asked if not (blocked and blocked.can_compare(one.first, one.second))]
    plexes = set(data.sheet[data.plex_column])
    if lost and not is_in_formula and plexes <= data.references.keys():
        return given._replace(data=relative_to_references(data))
    if lost and not is_in_formula and data.is_relative:
        step = say("steps.tool_references")
        return given._replace(data=replace(data, steps=(*data.steps, step)))
    if settings.formula and not is_in_formula:
        return given
    if blocked is None or len(lost) == len(given.questions.asked):
        raise InputError(f"{_unlinked(lost, data)} {_REMEDY}")
    steps = () if is_in_formula else (say("steps.plexes", n=len(plexes), column=quoted(data.plex_column)),)
    notes = (say("notes.unlinked_untested", finding=_unlinked(lost, data)),) if lost else ()
    data = replace(data, steps=(*data.steps, *steps), notes=(*data.notes, *notes))
    return Prepared(data, blocked, wider, given.questions)


_REMEDY = (
    "Give each plex's reference channel the condition reference. If the values are already relative to a common "
    "reference, give a formula without the plex."
)


def _unlinked(lost: list[Question], data: Abundances) -> str:
    return say("notes.unlinked", comparisons=listed(one.name for one in lost), column=quoted(data.plex_column))
