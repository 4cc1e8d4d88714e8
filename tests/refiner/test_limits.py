"""Outsize input: a `limit` error on its item, or no error at all, and the rest of the file still checks."""

import pytest

from support import check_source, expect
from temperino.kernel import reduction
from temperino.kernel.limits import MAX_SUSPENDED


@pytest.mark.parametrize(
    "source",
    [
        "axiom f : " + "nat → " * 30 + "nat. definition t : bool ≝ f" + " … O" * 12 + " ….",
        f"definition t : nat ≝ {10**100}.",
        "definition t : nat ≝ " + "S (" * 20_000 + "O" + ")" * 20_000 + ".",
    ],
    ids=["vectors", "numeral", "nesting"],
)
def test_past_a_limit(source):
    report = check_source(source + " definition after : nat ≝ O.")
    assert [error.code for error in report.errors] == ["limit"]
    assert report.objects[-1].status == "ok"


def test_parallel_coercions_do_not_multiply():
    types = "".join(f"axiom T{n} : Type[0]. " for n in range(16))
    edges = "".join(f"axiom {c}{n} : T{n} → T{n + 1}. coercion {c}{n}. " for n in range(15) for c in "cd")
    expect(types + edges + "definition t : T0 → T15 ≝ λx. x.")


def test_a_literal_list_of_a_thousand_elements_is_ordinary():
    notation = """notation "[ list0 term 19 x sep ; ]" non associative with precedence 90
  for ${ fold right @{ nil ? } rec rest @{ cons ? $x $rest } }."""
    expect(f"{notation} definition l : list nat ≝ [{'; '.join(['3'] * 1000)}].")


def test_wide_calls_are_bounded_by_their_arguments(lower_limit):
    limit = lower_limit(reduction, "MAX_SUSPENDED", 200_000)
    names, zeros = ",".join(f"x{n}" for n in range(1000)), " O" * 1000
    report = check_source(
        f"let rec wide (n,{names}:nat) on n : nat ≝ match n with [ O ⇒ O | S p ⇒ wide p{zeros} ].\n"
        f"definition t : Eq nat (wide 9000{zeros}) O ≝ same nat O."
    )
    assert [error.message for error in report.errors] == [f"a reduction passes more than {limit:,} arguments"]
    assert MAX_SUSPENDED == 8_000_000
