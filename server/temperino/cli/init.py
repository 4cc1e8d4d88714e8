"""`temperino init`"""

from __future__ import annotations

import json
import os
import re
import unicodedata
from importlib import metadata
from pathlib import Path
from typing import Final

import click

from temperino.cli.check import WrongCall
from temperino.cli.terminal import one_line

_FIRST_PROOF: Final = """\
(* `temperino check` checks this folder. In an editor, move the cursor along the proof to watch its goals. *)

include "nat.ma".

let rec double (n:nat) on n : nat ≝
  match n with [ O ⇒ O | S p ⇒ S (S (double p)) ].

theorem double_is_sum : ∀n. double n = n + n.
#n elim n               (* by induction on n *)
[ %                     (* both sides compute to 0 *)
| #p #IH normalize
  >plus_S >IH %         (* rewrite with a lemma, then with the induction hypothesis *)
] qed.
"""

_WORKFLOW: Final = """\
name: Proofs
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
"""

_FROM_A_VARIABLE: Final = """\
      - name: Get Temperino
        run: git clone --depth 1 -- "${ADDRESS:?set the repository variable TEMPERINO_GIT_URL}" .temperino
        env:
          ADDRESS: ${{ vars.TEMPERINO_GIT_URL }}
      - uses: ./.temperino
"""


def _own_action() -> str | None:
    """`owner/name@commit`, if pip installed this very program from a repository on GitHub."""
    try:
        origin = json.loads(metadata.distribution("temperino").read_text("direct_url.json") or "")
        address, commit = origin["url"], origin["vcs_info"]["commit_id"]
    except (metadata.PackageNotFoundError, ValueError, KeyError):
        return None
    found = re.fullmatch(
        r"\w+://(?:[^/]*@)?github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?@(\w+)", f"{address}@{commit}"
    )
    return found and f"{found[1]}@{found[2]}"


def _base_uri(folder: str) -> str:
    """Matita wants plain ASCII names in it."""
    name = unicodedata.normalize("NFKD", os.path.basename(os.path.abspath(folder)))
    words = re.findall(r"\w+", name.encode("ascii", "ignore").decode())
    return f"cic:/matita/{'_'.join(words) or 'proofs'}"


def _create(path: Path, text: str) -> None:
    """Whole or not at all: the next run would keep a part."""
    file = path.open("xb")
    try:
        with file:
            file.write(text.encode())
    except BaseException:
        path.unlink()
        raise


def init(folder: str) -> int:
    action = _own_action()
    files = {
        "root": f"baseuri={_base_uri(folder)}\n",
        "first.ma": _FIRST_PROOF,
        ".github/workflows/proofs.yml": _WORKFLOW
        + (f"      - uses: {action}\n" if action else _FROM_A_VARIABLE),
    }
    for name, text in files.items():
        path = Path(folder, name)
        if os.path.lexists(path):
            click.echo(f"Kept  {one_line(str(path))}, which was there")
            continue
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            _create(path, text)
        except OSError as error:
            cause = (
                f"{error.filename} is not a folder" if isinstance(error, FileExistsError) else error.strerror
            )
            raise WrongCall(f"{path}: cannot write it: {cause}") from error
        click.echo(f"Wrote {one_line(str(path))}")
    click.echo("Next, run `temperino check` in that folder, or open first.ma in your editor.")
    if action is None:
        click.echo(
            "For the workflow, set the repository variable TEMPERINO_GIT_URL to Temperino's git address."
        )
    return 0
