"""Measure how long work that is far too large takes to be stopped, and how much memory.

usage: runaway.py [CASE ...]
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from client import TEMPERINO
from peers import run

HEAD = """include "nat.ma".
inductive tree : Type[0] ≝ leaf : nat → tree | fork : tree → tree → tree.
let rec power (n:nat) on n : nat ≝ match n with [ O ⇒ S O | S p ⇒ power p + power p ].
let rec grow (n,m:nat) on n : tree ≝ match n with [ O ⇒ leaf m | S p ⇒ fork (grow p (S m)) (grow p (m + m)) ].
"""


def counting(next: str, times: str = "power 40") -> str:
    return (
        f"let rec count (n,m:nat) on n : nat ≝ match n with [ O ⇒ m | S p ⇒ count p ({next}) ].\n"
        f"definition slow : count ({times}) O = O ≝ refl nat O."
    )


CASES = {
    "keeps-nothing": counting("m"),
    "keeps-calls": counting("S (S (S m))", "1000000000"),
    "keeps-closures": counting("match m with [ O ⇒ p | S q ⇒ q ]", "1000000000"),
    "normalize": "lemma slow : ∀x. grow 40 x = leaf x. #x normalize qed.",
    "compare": "let rec chain (n:nat) (t:tree) on n : tree ≝\n"
    "match n with [ O ⇒ t | S p ⇒ fork (chain p t) (leaf O) ].\n"
    "lemma slow : ∀x,y. chain 9000 (fork x y) = chain 9000 (fork y x). #x #y normalize % qed.",
    "unify": "let rec grow2 (n,m:nat) on n : tree ≝\n"
    "match n with [ O ⇒ leaf m | S p ⇒ fork (grow2 p (S m)) (grow2 p (m + m)) ].\n"
    "axiom Q : tree → Prop. axiom q : ∀y. Q (grow2 40 y). lemma slow : ∀x. Q (grow 40 x). #x @q qed.",
    "rewrite": "axiom P : nat → Prop. axiom f : (nat → nat) → (nat → nat) → nat.\n"
    "axiom split : ∀x. x = f (λy. x + y) (λy. y + x).\n"
    "lemma slow : ∀x. P x. #x repeat >(split x) qed.",
    "destruct": "lemma slow : ∀x,y. grow 12 x = grow 12 y → False. #x #y normalize #H destruct qed.",
}

if __name__ == "__main__":
    subprocess.run([*TEMPERINO, "--version"], check=True)
    for name in sys.argv[1:] or CASES:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "slow.ma").write_text(HEAD + CASES[name], "utf-8")
            cost, _, output = run([*TEMPERINO, "check", "--no-cache", "slow.ma"], folder)
        codes = re.findall(r"^error\[(.*?)\]", output.decode(), re.MULTILINE)
        print(f"{name:16}{cost}  {' '.join(codes)}", flush=True)
