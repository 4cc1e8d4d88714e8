"""Measure how long a computation that is far too large takes to be stopped, and how much memory.

usage: runaway.py
"""

import subprocess
import tempfile
from pathlib import Path

from client import TEMPERINO
from peers import run

HEAD = """include "nat.ma".
let rec power (n:nat) on n : nat ≝ match n with [ O ⇒ S O | S p ⇒ power p + power p ].
let rec count (n,m:nat) on n : nat ≝ match n with [ O ⇒ m | S p ⇒ count p NEXT ].
definition slow : count (power 40) O = O ≝ refl nat O.
"""

if __name__ == "__main__":
    subprocess.run([*TEMPERINO, "--version"], check=True)
    for name, next in (("keeping nothing", "m"), ("keeping all", "(S m)")):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "slow.ma").write_text(HEAD.replace("NEXT", next), "utf-8")
            cost, _, output = run([*TEMPERINO, "check", "--no-cache", "slow.ma"], folder)
        assert output.startswith(b"error[limit]"), output
        print(f"{name:16}{cost}")
