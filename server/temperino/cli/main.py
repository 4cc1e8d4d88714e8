"""The commands and their options. Each command imports what it needs, so that all start fast."""

from __future__ import annotations

import errno
import io
import os
import sys
from contextlib import suppress
from typing import Any

import click

from temperino import __version__
from temperino.cli.signals import Stopped, disregard_signals, stop_on_signals
from temperino.engine import cleanup

_WRITE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)

# The commands give their own errors about paths: the types are there for shell completion.
_paths_argument = click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(readable=False))
_include_option = click.option(
    "-I",
    "include_paths",
    metavar="DIR",
    multiple=True,
    type=click.Path(exists=True, file_okay=False),
    help="Also look for included files in DIR. May be repeated.",
)
_jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Use N processes.  [default: all cores]"
)
_no_cache_option = click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
_force_option = click.option("--force", is_flag=True, help="Go on even if the installed files were changed.")


def _print_version(context: click.Context, _option: click.Parameter, wanted: bool) -> None:
    if wanted:
        from temperino.kernel import terms

        form = "plain Python" if terms.__file__.endswith(".py") else "compiled"
        click.echo(f"temperino {__version__} ({form} core)")
        context.exit()


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version, and whether the core is compiled.",
)
def temperino() -> None:
    """A checker and language server for Matita files."""


@temperino.command()
@_paths_argument
@_include_option
@click.option(
    "--format",
    "output",
    type=click.Choice(["text", "json", "sarif", "github"]),
    default="text",
    show_default=True,
    help="The form of the report.",
)
@_jobs_option
@_no_cache_option
@click.option("--allow-goals", is_flag=True, help="Also let pass what falls short by open goals alone.")
@click.option(
    "--recheck", is_flag=True, help="Trust nothing in the cache, and confirm every object in a fresh kernel."
)
@click.option("--matita", is_flag=True, help="Also warn, and fail, wherever Matita would refuse a file.")
@click.option(
    "--fix", is_flag=True, help="Mend proofs and add includes, wherever that can change no meaning."
)
@click.option("--diff", is_flag=True, help="Show what --fix would do, in place of the report.")
@click.option("--no-fixes", is_flag=True, help="Do not look for fixes.")
@click.option("--verbose", "-v", is_flag=True, help="Leave nothing out of the terms in messages.")
@click.option("--watch", is_flag=True, help="Check again whenever a file changes, until Ctrl-C.")
def check(
    paths: tuple[str, ...], include_paths: tuple[str, ...], jobs: int | None, no_cache: bool, **given: Any
) -> int:
    """Check files, and the .ma files under folders (by default, the current one).

    Exits with 0 if there is no error and every object is ok, with 1 if not, and with 2 after a wrong call
    or if there is nothing to check.
    """
    from temperino.cli.check import Options, Run, open_workspace

    options = Options(**given)
    if (options.fix or options.diff) and options.fix + options.diff + options.no_fixes + options.watch > 1:
        raise click.UsageError("--fix and --diff go neither together, nor with --no-fixes or --watch.")
    run = Run(open_workspace(include_paths, no_cache), paths or (".",), options)
    return run.watch(jobs) if options.watch else run.once(jobs)


@temperino.command()
@_paths_argument
@click.option(
    "-o",
    "--output",
    "folder",
    metavar="DIR",
    type=click.Path(readable=False),
    required=True,
    help="The folder to write to.",
)
@_include_option
@_jobs_option
@_no_cache_option
def export(
    paths: tuple[str, ...], folder: str, include_paths: tuple[str, ...], jobs: int | None, no_cache: bool
) -> int:
    """Write files, and all that they include, again as explicit terms, for Matita to check.

    Exits with 0 if everything is written, with 1 if there is an error or an object is left out, and with 2,
    having written nothing, after a wrong call.
    """
    from temperino.cli.check import open_workspace
    from temperino.cli.export import export

    return export(open_workspace(include_paths, no_cache), paths or (".",), folder, jobs)


@temperino.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False))
@click.argument("name")
@_include_option
@_no_cache_option
def assumptions(file: str, name: str, include_paths: tuple[str, ...], no_cache: bool) -> int:
    """List the axioms and unfinished objects that NAME, as FILE sees it, rests on.

    Exits with 0 if it rests on axioms at most, 1 if on something unfinished, and 2 after a wrong call.
    """
    from temperino.cli.assumptions import show_assumptions
    from temperino.cli.check import open_workspace

    return show_assumptions(open_workspace(include_paths, no_cache), file, name)


@temperino.command()
@click.argument("folder", metavar="[DIR]", default=".", type=click.Path(file_okay=False))
def init(folder: str) -> int:
    """Start a development: write a `root` file, a first proof and a CI workflow.

    DIR, by default the current folder, is created if need be. No file is overwritten.
    """
    from temperino.cli.init import init

    return init(folder)


@temperino.group()
def library() -> None:
    """Install Matita's library, which most existing files include."""


@library.command("install")
@click.argument("source", required=False, type=click.Path(readable=False))
@click.option(
    "--no-check", is_flag=True, help="Do not check it now: each file is checked when first included."
)
@_force_option
@_jobs_option
def install_library(source: str | None, no_check: bool, force: bool, jobs: int | None) -> int:
    """Get the library, verify its digest, and check it once to fill the cache.

    SOURCE is a git address, a zip or tar archive, or a folder. The default is TEMPERINO_LIBRARY_SOURCE, or
    else Matita's repository on GitHub. The library is under the GNU General Public License.
    """
    from temperino.cli.library import install

    return install(source, force, not no_check, jobs)


@library.command("list")
def list_library() -> int:
    """Show what is installed, and whether it was changed since."""
    from temperino.cli.library import show_list

    return show_list()


@library.command("path")
def library_path() -> int:
    """Print the library's folder. Exits with 1 if it is not installed."""
    from temperino.cli.library import show_path

    return show_path()


@library.command("remove")
@_force_option
def remove_library(force: bool) -> int:
    """Delete the library."""
    from temperino.cli.library import remove

    return remove(force)


def _complete_code(_context: click.Context, _parameter: click.Parameter, start: str) -> list[str]:
    from temperino.cli.explain import explanations

    return [code for code in explanations() if code.startswith(start)]


@temperino.command()
@click.argument("code", required=False, shell_complete=_complete_code)
def explain(code: str | None) -> int:
    """Explain a diagnostic's CODE, with a wrong and a right example. Without one, list the codes."""
    from temperino.cli.explain import explain

    return explain(code)


@temperino.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script that completes Temperino's commands in a shell.

    \b
    bash, in ~/.bashrc:  eval "$(temperino completion bash)"
    zsh, in ~/.zshrc:    eval "$(temperino completion zsh)"
    fish, in its config: temperino completion fish | source
    """
    from click.shell_completion import shell_complete

    shell_complete(temperino, {}, "temperino", "_TEMPERINO_COMPLETE", f"{shell}_source")


@temperino.command()
@click.option(
    "--stdio", is_flag=True, expose_value=False, help="Use standard input and output (the default)."
)
@click.option("--clientProcessId", hidden=True, expose_value=False)
def serve() -> None:
    """Run the language server, for an editor."""
    from temperino.lsp.main import serve

    serve()


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper) and isinstance(sys.stdout.buffer, io.RawIOBase):
        # Unbuffered, as with PYTHONUNBUFFERED, it would drop in silence what a full disk has no room for.
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(sys.stdout.buffer), line_buffering=True)
    # The report is UTF-8 in any locale, and a file name that is not valid text cannot break it.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if sys.argv[1:2] != ["serve"]:  # an event loop would swallow the exception
            stop_on_signals()
        status = _run()
        disregard_signals()
    except KeyboardInterrupt:
        status = 130
    except Stopped as stopped:
        cleanup.finish()
        stopped.end_process()
        status = 128 + stopped.number
    cleanup.finish()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # A normal exit would free millions of terms one by one, and wait for a thread that Ctrl-C left running.
    os._exit(status)


def _run() -> int:
    try:
        return temperino.main(prog_name="temperino", standalone_mode=False) or 0
    except click.ClickException as refusal:
        with suppress(OSError):
            refusal.show()
        return refusal.exit_code
    except click.Abort:
        return 130
    except Exception as error:
        # A command that writes files gives its own error for them, so what is left is the output.
        if isinstance(error, OSError) and error.errno in _WRITE_FAULTS and error.filename is None:
            _complain(f"Error: cannot write the output: {error.strerror}")
            return 2
        if os.environ.get("TEMPERINO_TRACEBACK"):
            raise
        _complain(
            f"Error: Temperino failed, which is a bug: {error!r}\nSet TEMPERINO_TRACEBACK=1 to see where."
        )
        return 1


def _complain(message: str) -> None:
    with suppress(OSError):  # standard error may be on the full disk too
        click.echo(message, err=True)
