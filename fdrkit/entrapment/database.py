"""Which accessions are entrapments and how many there are, from a mark, FASTA files or a pair file."""

import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from fdrkit.core.accessions import members
from fdrkit.core.codes import names
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.entrapment.pair_file import read_pairs
from fdrkit.errors import InputError, quoted
from fdrkit.files.fasta import read_fasta, tryptic_peptides
from fdrkit.parameters import EntrapmentOptions

KNOWN_SUFFIXES = ("_p_target", "_entrapment")


class Database:
    """What the user's parameters and files say about the entrapment database."""

    def __init__(self, options: EntrapmentOptions, lists: Mapping[str, IdList]) -> None:
        self.options = options
        self.pairs = read_pairs(options.pairs) if options.pairs else None
        if options.r and self.pairs and self.pairs.r and abs(options.r / self.pairs.r - 1) > 0.1:
            raise InputError(
                f"r is {options.r:g}, but the pair file {quoted(self.pairs.name)} has {self.pairs.r:g} entrapment for "
                "each original. Leave r out, or give the pair file of the database that was searched."
            )
        self._entrapment_file = read_fasta(options.entrapment_fasta) if options.entrapment_fasta else {}
        self._target_file = read_fasta(options.target_fasta) if options.target_fasta else {}
        self.source, self.mark = self._choose_mark(lists)
        self._species = re.compile(options.entrapment_regex) if options.entrapment_regex else None
        if self._species:
            self.source = " or ".join(filter(None, [self.source, f"the pattern {options.entrapment_regex}"]))
        marked = {name: text for name, text in self._entrapment_file.items() if self._is_marked(name)}
        if (
            not marked
            and self._entrapment_file
            and not (options.entrapment_suffix or options.entrapment_prefix or self._species)
        ):
            self.source, self.mark = f"the proteins of {Path(str(options.entrapment_fasta)).name}", None
        # Either file may be the whole searched database, in which the mark tells the two parts apart.
        everything = {**self._entrapment_file, **self._target_file}
        self.entrapments = {name: text for name, text in everything.items() if self._is_marked(name)}
        if not marked:
            self.entrapments |= self._entrapment_file
        self.originals = {name: text for name, text in everything.items() if name not in self.entrapments}
        self._listed = {alias for name in self.entrapments for alias in (name, *name.split("|")[1:2])}
        self._listed |= self._named_as_species(next(iter(lists.values())))

    def _named_as_species(self, ids: IdList) -> set[str]:
        """The accessions of the groups whose entry names all match, for tools that report the two apart."""
        column = "protein_group" if "protein_group" in ids.table else "proteins"
        if not (self._species and {"protein_names", column} <= set(ids.table)):
            return set()
        groups = ids.table[[column, "protein_names"]].dropna().drop_duplicates().itertuples(index=False)
        search = self._species.search
        return {one for group, entries in groups if all(map(search, members(entries))) for one in members(group)}

    def _choose_mark(self, lists: Mapping[str, IdList]) -> tuple[str, re.Pattern[str] | None]:
        suffix, prefix = self.options.entrapment_suffix, self.options.entrapment_prefix
        if not (suffix or prefix):
            main = next(iter(lists.values()))
            proteins = names(main["proteins"]) if "proteins" in main.table else []
            text = "\n".join([*proteins, *self._entrapment_file, *self._target_file])
            found = (one for one in KNOWN_SUFFIXES if one in text and re.search(rf"{one}(?:$|[\s;|])", text))
            suffix = next(found, None)
        marks = {}
        if suffix:
            marks[f"the suffix {suffix}"] = rf"{re.escape(suffix)}(?=$|\|)"
        if prefix:
            marks[f"the prefix {prefix}"] = rf"(?:^|(?<=\|)){re.escape(prefix)}"
        return " or ".join(marks), re.compile("|".join(marks.values())) if marks else None

    def _is_marked(self, accession: str) -> bool:
        return any(pattern and pattern.search(accession) for pattern in (self.mark, self._species))

    @property
    def knows_proteins(self) -> bool:
        return bool(self.mark or self._species or self.entrapments)

    def is_entrapment(self, accession: str) -> bool:
        aliases = (accession, *accession.split("|")[1:2])
        return self._is_marked(accession) or not self._listed.isdisjoint(aliases)

    def only_entrapments(self, proteins: str) -> bool:
        accessions = members(proteins)
        return bool(accessions) and all(map(self.is_entrapment, accessions))

    def is_numbered(self, proteins: str) -> bool:
        return bool(self.mark and re.search(rf"_\d+(?:{self.mark.pattern})", members(proteins)[0]))

    def pair_name(self, proteins: str, fold: int = 1) -> str | None:
        """A group pairs through its first original member, or its first member if none is original."""
        accessions = members(proteins)
        leader = next(
            (name for name in accessions if not self.is_entrapment(name)), accessions[0] if accessions else ""
        )
        number = r"(?:_\d+)?" if fold > 1 else ""
        return re.sub(f"{number}(?:{self.mark.pattern})", "", leader) if self.mark else leader

    @cached_property
    def _peptide_ratio(self) -> float | None:
        originals = tryptic_peptides(self.originals.values())
        own = tryptic_peptides(self.entrapments.values()) - originals
        return len(own) / len(originals) if own and originals else None

    def ratio(self, unit: str) -> tuple[float | None, str]:
        if self.options.r:
            return self.options.r, "given"
        if self.pairs and self.pairs.r:
            return self.pairs.r, say("notes.entrapment.ratio_of_pairs")
        if self.entrapments and self.originals:
            if unit == "protein":
                return len(self.entrapments) / len(self.originals), say("notes.entrapment.ratio_of_proteins")
            return self._peptide_ratio, say("notes.entrapment.ratio_of_peptides")
        return None, ""
