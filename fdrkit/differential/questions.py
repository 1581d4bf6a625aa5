"""Which comparisons a study makes: those that were asked for, or else each group against the control."""

import re
from collections.abc import Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from fdrkit.differential.design import Design
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment.conditions import spelling
from fdrkit.experiment.names import natural_order
from fdrkit.parameters import DifferentialSettings

MOST_GROUPS_PAIR_BY_PAIR = 4
"""Four groups make six pairs. With more, the pairs outgrow the groups and few of them are anyone's question."""
_CONTROL_WORD = re.compile(
    r"(si|sh|sg)?(controls?|ctrls?|cntrl|ctl|scrambled?)|wt|wildtype|vehicle|dmso|untreated|mock|igg|normal|healthy|"
    r"sham|placebo|baseline"
)


class Question(NamedTuple):
    """The groups of one comparison, as places in the design's levels. A slope or an interaction has none."""

    name: str
    first: int = 0
    second: int = 1


class Questions(NamedTuple):
    asked: list[Question]
    basis: str
    """How they were chosen: `term`, `contrasts`, `control`, `control_by_name`, `pairs` or `first_group`."""
    control: str = ""


def questions(design: Design, settings: DifferentialSettings, first_condition: str) -> Questions:
    """`first_condition` is the sheet's, which stands for the control among many groups that have none."""
    levels = design.levels
    if settings.contrasts:
        return Questions(_named(design, named_pairs(design, settings.contrasts)), "contrasts")
    if design.term:
        if settings.control or settings.pull_down:
            raise InputError(
                f"control and pull_down compare groups, but {quoted(design.term)} is tested. Leave them out."
            )
        return Questions([Question(design.term)], "term")
    like_controls = [name for name in levels if any(_control_words(name))]
    if settings.control:
        basis, control = "control", _level_named(settings.control, levels)
    elif len(like_controls) == 1:
        basis, control = "control_by_name", like_controls[0]
    elif settings.pull_down:
        raise InputError(f"A pull-down needs its control. Name it with -p control NAME, one of {listed(levels, 8)}.")
    elif len(levels) > MOST_GROUPS_PAIR_BY_PAIR:
        basis, control = "first_group", first_condition if first_condition in levels else levels[0]
    else:
        basis, control = "pairs", ""
    if control:
        pairs = [(place, levels.index(control)) for place, name in enumerate(levels) if name != control]
        if not settings.levels:
            pairs.sort(key=lambda pair: natural_order(levels[pair[0]]))
    else:
        pairs = list(combinations(sorted(range(len(levels)), key=lambda at: all(_control_words(levels[at]))), 2))
    # Only enrichment is called in a pull-down, so there the bait must stay first.
    if not settings.pull_down:
        pairs = [_as_levels_say(pair, len(set(settings.levels))) for pair in pairs]
    return Questions(_named(design, pairs), basis, control)


def _as_levels_say(pair: tuple[int, int], n_named: int) -> tuple[int, int]:
    """The groups that the parameter `levels` names are the design's first ones."""
    return (min(pair), max(pair)) if min(pair) < n_named else pair


def _named(design: Design, pairs: Sequence[tuple[int, int]]) -> list[Question]:
    return [Question(f"{design.levels[first]} vs {design.levels[second]}", first, second) for first, second in pairs]


def _control_words(name: str) -> list[bool]:
    """Whether each word of a group's name is one for a control. A change of case ends a word, as in NegCtrl."""
    name = re.sub(r"(?i)wild[\W_]type", "wildtype", name).replace("IgG", " igg ")
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    return [bool(_CONTROL_WORD.fullmatch(word)) for word in words] or [False]


def _level_named(name: str, levels: Sequence[str]) -> str:
    alike = [level for level in levels if spelling(level) == spelling(name)]
    if name not in levels and len(alike) != 1:
        raise InputError(f"control is {quoted(name)}, but the groups are {listed(levels, 8)}. Name one of those.")
    return name if name in levels else alike[0]


def named_pairs(design: Design, contrasts: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of groups that are given as 'a vs b' or 'a - b'."""
    if design.term:
        raise InputError(f"contrasts compares groups, but {quoted(design.term)} is tested. Leave contrasts out.")

    def pair(text: str) -> tuple[int, int]:
        for spelt in (str.strip, spelling):
            names = [re.escape(spelt(level)) for level in design.levels]
            within = [place for place, level in enumerate(design.levels) if spelt(level) in spelt(text)]
            for first, second in permutations(within, 2):
                if re.fullmatch(rf"{names[first]}[\s_]*(-|vs\.?|/)[\s_]*{names[second]}", spelt(text)):
                    return first, second
        raise InputError(
            f"The contrast {quoted(text)} is not two groups with vs or a minus between them. The groups are "
            f"{listed(design.levels, 8)}."
        )

    return list(dict.fromkeys(map(pair, contrasts)))
