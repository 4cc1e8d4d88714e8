"""A long `check` on a terminal, whose processes are interrupted or killed."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import pytest

from processes import children, live_processes

pty = pytest.importorskip("pty")


@pytest.fixture
def temporary(tmp_path_factory):
    return tmp_path_factory.mktemp("temporary")


@pytest.fixture
def long_run(project, temporary, request):
    """`check -j 2`, once its progress bar shows that only the file with a long proof is left."""
    padding = f"(* {'x' * 10_000} *)\n"
    project.write("a.ma", project.HEADER + padding + project.long_proof() + "definition after : nat ≝ O.")
    project.write("b.ma", project.HEADER + padding)
    terminal, stderr = pty.openpty()
    command = project.command("check", "-j", "2", *getattr(request, "param", ()))
    environment = {**os.environ, "TERM": "xterm", "TMPDIR": str(temporary)}
    # A background job ignores Ctrl-C and passes that on. A handler, instead, is reset in the child.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        command, cwd=project.folder, env=environment, stdout=subprocess.PIPE, stderr=stderr, encoding="utf-8"
    ) as run:
        signal.signal(signal.SIGINT, previous)
        os.close(stderr)
        shown = b""
        while shown.count(b"2/3") < 5:  # by then the worker has said which item it is on
            shown += os.read(terminal, 4096)
        threading.Thread(target=drain, args=[terminal], daemon=True).start()
        yield run
        run.kill()


def drain(terminal):
    with suppress(OSError), open(terminal, "rb") as stream:
        stream.read()


def test_a_killed_worker_costs_one_item(long_run):
    workers = children(long_run.pid)
    for pid in workers:
        os.kill(pid, signal.SIGKILL)
    output = long_run.stdout.read()
    assert len(workers) == 2
    assert output.startswith("error[internal-error]") and "--> a.ma:3:12" in output
    assert output.endswith("1 failed): 1 error.\n")


def test_ctrl_c_ends_every_process(long_run):
    workers = children(long_run.pid)
    long_run.send_signal(signal.SIGINT)
    assert (long_run.wait(60), long_run.stdout.read()) == (130, "")
    deadline = time.monotonic() + 60
    while not live_processes().keys().isdisjoint(workers):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("long_run", [["--no-cache"]], indirect=True)
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_a_signal_leaves_no_temporary_folder(long_run, temporary, number, status):
    workers = children(long_run.pid)
    assert os.listdir(temporary)
    long_run.send_signal(number)
    assert (long_run.wait(60), os.listdir(temporary)) == (status, [])
    assert live_processes().keys().isdisjoint(workers)


def test_a_signal_while_a_file_is_fixed_leaves_it_as_it_was(project):
    text = project.HEADER + "lemma d : Eq nat O O. @sane qed."
    path = project.write("a.ma", text)
    program = (
        "import os, signal; os.fsync = lambda *_: signal.raise_signal(signal.SIGTERM)\n"
        "from temperino.cli.main import main; main()"
    )
    command = [sys.executable, "-c", program, "check", "--no-cache", "--fix", "a.ma"]
    assert subprocess.run(command, cwd=project.folder).returncode == -signal.SIGTERM
    assert path.read_text("utf-8") == text and sorted(os.listdir(project.folder)) == ["a.ma", "base.ma"]
