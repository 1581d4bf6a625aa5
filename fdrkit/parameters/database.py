"""The parameters of `fdrkit entrap`, which is no notebook and shares none of theirs but the seed."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fdrkit.parameters.base import Count, FilePath, Items, Pattern, Positive
from fdrkit.parameters.groups import Seeded


class DatabaseSettings(Seeded):
    """Building an entrapment database."""

    level: Literal["protein", "peptide"] = "protein"
    """An entry for each protein, which the search digests; or for each peptide, which it must not digest again."""
    fold: Annotated[Count, Field(ge=1, le=100)] | None = None
    """Entrapments for each original. By default one shuffle, or all of the foreign proteins."""
    fraction: Annotated[Positive, Field(le=1)] = 1
    """Share of the originals that get an entrapment. 0.1 adds a tenth to the search, and has no paired estimate."""
    list_size: Annotated[Count, Field(ge=1, le=10**9)] | None = None
    """Distinct peptides that you expect to accept, to hear how large an error the database can show among them."""
    foreign: Annotated[tuple[FilePath, ...], Items] = ()
    """FASTA files of species that cannot be in the sample, used in place of shuffles."""
    add_decoys: bool = False
    """Add a reversed rev_ entry for every entry, for engines that make no decoys."""
    enzyme: Pattern = "trypsin/p"
    """trypsin/p (also before proline), trypsin, lys-c, arg-c, glu-c, or a regular expression that ends at each cut."""
    missed_cleavages: Annotated[Count, Field(le=5)] = 1
    """Most missed cleavages of a peptide."""
    min_length: Annotated[Count, Field(ge=4)] = 7
    """Fewest residues of a peptide."""
    max_length: Annotated[Count, Field(le=100)] = 35
    """Most residues of a peptide."""

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.min_length > self.max_length:
            raise ValueError("Parameter min_length must not be above max_length.")
        if self.fraction < 1 and (self.fold or 1) > 1:
            raise ValueError("Parameter fraction makes fewer entrapments, and fold more. Give one of the two.")
        return self
