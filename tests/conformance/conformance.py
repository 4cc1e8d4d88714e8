"""Judging a JSON report against a conformance case.

Each case is checked as a file of its own that first includes prelude.ma. Its keys:

  source   the text; ⟪ ⟫ surround each expected error. No other error may appear.
  rejects  an object that must be refused, by an error inside it; every earlier object is ok
  goals    every open goal, in source order: "TYPE" or "x : A, y : B ⊢ TYPE"; spaces are ignored
  status   objects whose status is prescribed; without errors or goals, all must be "ok"
  says     texts that the error messages must contain; spaces are ignored
  matita   how Matita 0.99.7's verdict differs; absent where it accepts or refuses alike
"""

HEADER = 'include "prelude.ma".\n'


def unmark(source):
    """Return the text without its markers, and the marked ranges (1-based, end exclusive)."""
    text, ranges, line, column = [], [], 1, 1
    for char in source:
        if char == "⟪":
            start = (line, column)
        elif char == "⟫":
            ranges.append((start, (line, column)))
        else:
            text.append(char)
            line, column = (line + 1, 1) if char == "\n" else (line, column + 1)
    return "".join(text), ranges


def span(item):
    return tuple((item["range"][end]["line"], item["range"][end]["column"]) for end in ("start", "end"))


def squeeze(text):
    return "".join(text.split())


def show_goal(goal, with_context):
    context = ", ".join(f"{h['name']} : {h['type']}" for h in goal["hypotheses"])
    return f"{context} ⊢ {goal['type']}" if with_context else goal["type"]


def faults(case, marked, report):
    """Yield each way in which the report departs from the case."""
    errors = [d for d in report["diagnostics"] if d["severity"] == "error"]
    objects = {o["name"]: o for o in report["objects"]}
    if any(d["code"] in ("internal-error", "unsupported") for d in errors):
        yield "internal error or unsupported construct"
    if refused := case.get("rejects"):
        target = objects.get(refused)
        if target is None or target["status"] not in ("failed", "invalid"):
            yield f"{refused} is not refused"
        elif not errors or any(span(d)[0] < span(target)[0] for d in errors):
            yield f"the first error is not inside {refused}"
        elif errors[0]["code"] in ("syntax", "unknown-name"):
            yield f"refused for the wrong reason: {errors[0]['message']}"
    elif sorted(map(span, errors)) != marked:
        found = [(span(d), d["message"][:80]) for d in errors]
        yield f"errors expected at {marked}, found {found}"
    if not refused and (not marked or "goals" in case):
        wanted, goals = case.get("goals", []), sorted(report["goals"], key=span)
        shown = [show_goal(g, "⊢" in w) for g, w in zip(goals, wanted, strict=False)]
        if len(goals) != len(wanted) or list(map(squeeze, shown)) != list(map(squeeze, wanted)):
            yield f"goals expected {wanted}, found {[show_goal(g, True) for g in goals]}"
    clean = not (marked or refused or case.get("goals"))
    if clean and not objects:
        yield "no object reported"
    for name, status in (dict.fromkeys(objects, "ok") if clean else case.get("status", {})).items():
        if objects.get(name, {}).get("status") != status:
            yield f"{name} should be {status}, is {objects.get(name, {}).get('status')}"
    messages = squeeze(" ".join(d["message"] for d in errors))
    yield from (f"no message says {t!r}" for t in case.get("says", []) if squeeze(t) not in messages)
