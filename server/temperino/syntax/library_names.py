"""The names in Matita's library that numerals, tactics and the search look up. A file may define its own."""

from typing import Final

NAT: Final = "nat"
EQ: Final = "eq"
JMEQ: Final = "jmeq"
EQ_IND_R: Final = "eq_ind_r"
AND: Final = "And"
EXISTS: Final = ("ex", "Ex")
LOGIC: Final = "cic:/matita/basics/logic"  # the file that defines `eq`


def transport(equations: int) -> str:
    """The lemma that rewrites along that many dependent equations. The library has `R0` to `R4`."""
    return f"R{equations}"
