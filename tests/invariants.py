"""What must hold of every verdict. `conftest` asserts it of each check that any test runs."""

import json
import re

from temperino.engine.report import passes, report_of


def unfinished_roots(checked):
    """For each constant in sight, the own statuses other than `ok` of all that it rests on."""
    roots = {}
    for file in [*checked.included, checked]:
        for memo in file.memos:
            statuses = {verdict.status for verdict in memo.verdicts} - {"ok"} or {"failed"}
            for info in memo.declared:
                below = set().union(*[roots[mention] for mention in info.mentions])
                roots[info.const] = below if info.finished else below | statuses
    return roots


def hold_of_file(checked):
    if checked.rests_on_deferred:  # no report is made of it: an editor shows it while the proofs are checked
        deferred = set()
        for memo in [memo for file in [*checked.included, checked] for memo in file.memos]:
            deferred |= {m.const for m in memo.declared if memo.deferred or deferred & set(m.mentions)}
        assert all(info.const in checked.flaws for info in checked.declared if info.const in deferred)
        return
    report, roots = report_of(checked), unfinished_roots(checked)
    verdicts = [verdict for memo in checked.memos for verdict in memo.verdicts]
    short = [roots.get(verdict.const, set()) | {verdict.status} - {"ok"} for verdict in verdicts]
    assert not any(lack and each.status == "ok" for lack, each in zip(short, report.objects, strict=True))
    entry = report.to_json()
    if passes([entry], allow_goals=False):
        assert not any(short) and not report.errors and not report.goals
    else:
        assert report.errors or "open-goal" in [found.code for found in report.diagnostics]
    if passes([entry], allow_goals=True):
        assert all(lack <= {"incomplete"} for lack in short) and not report.errors
    else:
        assert report.errors


def hold_of_run(arguments, done):
    """The exit status of `check` follows from the report that it printed."""
    if arguments[:1] != ["check"] or done.returncode not in (0, 1) or {"sarif", "--diff"} & set(arguments):
        return
    if "json" in arguments:
        files = json.loads(done.stdout)["files"]
        statuses = {each["status"] for file in files for each in file["objects"]}
        found = [each for file in files for each in file["diagnostics"]]
        error = any(each["severity"] == "error" for each in found)
        reason = any(each["code"] in ("open-goal", "not-matita") for each in found)
    else:
        counts, _, verdict = done.stdout.splitlines()[-1].rpartition(":")
        statuses = set(re.findall(r"\d+ (ok|conditional|incomplete|failed|invalid)", counts))
        error = bool(re.search(r"\d error", verdict))
        reason = "open-goal" in done.stdout or "not-matita" in done.stdout
    allowed = {"ok", "incomplete", "conditional"} if "--allow-goals" in arguments else {"ok"}
    assert (error or reason) if done.returncode else (statuses <= allowed and not error)
