"""Finding the processes that a test has started."""

import subprocess


def live_processes():
    """The parent of each."""
    table = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,stat="], capture_output=True, text=True, check=True)
    rows = [line.split() for line in table.stdout.splitlines()]
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


def children(parent):
    return [pid for pid, its_parent in live_processes().items() if its_parent == parent]
