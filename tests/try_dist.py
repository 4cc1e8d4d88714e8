"""Install each wheel in a clean environment, outside the checkout, and use it.

pip installs an sdist by building its wheel, and that is how `make dist` made these two. So the sdist is
tried only on request, to time it. The times are printed, not judged. `make test-editors` installs the .vsix.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
USER_OF_LIBRARY = 'include "arithmetics/nat.ma".\ntheorem twice : ∀n. 2 * n = n + n. normalize // qed.\n'


def try_out(package, library, home):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "TEMPERINO"))
    }
    environment |= {"TEMPERINO_CACHE_DIR": str(home / "cache"), "TEMPERINO_DATA_DIR": str(home / "data")}
    programs = home / "venv" / ("Scripts" if os.name == "nt" else "bin")

    def run(*command):
        began = os.times()
        done = subprocess.run(command, cwd=home, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
        _, _, user, system, wall = (now - then for now, then in zip(os.times(), began, strict=True))
        return done.stdout, f"{wall:.1f} s ({user + system:.1f} s of CPU)"

    run(sys.executable, "-m", "venv", "venv")
    _, installing = run(programs / "python", "-m", "pip", "install", "--no-cache-dir", package)
    temperino = programs / "temperino"
    form = "plain Python" if package.name.endswith("-any.whl") else "compiled"
    assert f"({form} core)" in run(temperino, "--version")[0]
    assert "Wrong:" in run(temperino, "explain", "positivity")[0]
    assert run(temperino, "library", "list")[0] == ""
    run(temperino, "init", "proofs")
    shutil.copytree(EXAMPLES, home / "proofs", dirs_exist_ok=True)
    target = "proofs"
    if library:
        run(temperino, "library", "install", "--no-check", library.resolve())
        target = home / "user.ma"
        target.write_text(USER_OF_LIBRARY, "utf-8")
    report, checking = run(temperino, "check", target)
    run(programs / "python", "-c", "import temperino.lsp.server, temperino.lsp.session")
    print(f"{package.name}: installed in {installing}, first check in {checking}. {report}", end="")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dist", type=Path)
    parser.add_argument("library", nargs="?", type=Path, help="install it, and check a file that needs it")
    parser.add_argument("--sdist", action="store_true", help="try the sdist too, which compiles again")
    args = parser.parse_intermixed_args()
    folder = args.dist.resolve()
    wheels, sdists, extensions = (sorted(folder.glob(kind)) for kind in ("*.whl", "*.tar.gz", "*.vsix"))
    assert (len(wheels), len(sdists), len(extensions)) == (2, 1, 1), list(folder.iterdir())
    for package in wheels + sdists if args.sdist else wheels:
        with tempfile.TemporaryDirectory() as home:
            try_out(package, args.library, Path(home))
