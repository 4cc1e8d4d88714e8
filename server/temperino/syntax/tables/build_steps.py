"""The actions of `grammar/tactics.lark`. Each takes the range of its rule, then the rule's children."""

from __future__ import annotations

from typing import Final

from temperino.syntax import steps as t
from temperino.syntax.tables.lalr import Actions
from temperino.syntax.tree import Binder, Name, Node, Number, Selected


def _everything(start: int, end: int) -> Node:
    node = Selected(start, end)
    node.written = False
    return node


def _whole_goal(start: int, end: int) -> t.Pattern:
    return t.Pattern(None, [], _everything(start, end))


def _places(start: int, end: int, hypotheses: list[tuple[Name, Node]], goal: Node | None) -> t.Pattern:
    return t.Pattern(None, hypotheses, goal) if hypotheses or goal is not None else _whole_goal(start, end)


def _matching(start: int, end: int, wanted: Node, places: t.Pattern | None) -> t.Pattern:
    pattern = places or _whole_goal(start, end)
    pattern.wanted = wanted
    return pattern


def _option(start: int, end: int, name: str, value: Name | Number | None) -> tuple[str, str]:
    return name, "" if value is None else value.name if isinstance(value, Name) else str(value.value)


def _search(start: int, end: int, *parts: object) -> t.Search:
    """Build a search. `parts` are its options, followed by what `by` gave, if there is a `by`."""
    search = t.Search(None, {}, None, False)
    for part in parts:
        if isinstance(part, tuple):
            search.options[part[0]] = part[1]
        elif isinstance(part, list):
            search.lemmas = part
        elif part is not None:
            search.trace = True
    return search


def _auto(start: int, end: int, depth: Number | None, search: t.Search) -> t.Auto:
    search.depth = None if depth is None else depth.value
    return t.Auto(start, end, search)


def _justified(justification: t.Justification | None) -> t.Justification:
    return justification or t.Search(None, {}, None, False)


def _binder(start: int, end: int, name: Name, type: Node) -> Binder:
    return Binder(name.start, name.end, name.name, type)


ACTIONS: Final[Actions] = {
    "qed": lambda s, e, dash: t.Qed(s, e, dash is None),
    "open_branches": t.OpenBranches,
    "next_branch": t.NextBranch,
    "close_branches": t.CloseBranches,
    "select_positions": lambda s, e, *positions: t.SelectPositions(s, e, list(positions)),
    "select_named": t.SelectNamed,
    "select_rest": t.SelectRest,
    "semicolon": t.Semicolon,
    "dot": t.Dot,
    "skip": t.Skip,
    "focus": lambda s, e, *goals: t.Focus(s, e, list(goals)),
    "unfocus": t.Unfocus,
    "prefer": lambda s, e, alias: t.Prefer(s, e, alias.kind, alias.name, alias.target),
    "assert_goals": lambda s, e, *goals: t.Assert(s, e, list(goals)),
    "asserted_goal": lambda s, e, *parts: t.AssertedGoal(list(parts[:-1]), parts[-1]),
    "asserted_hypothesis": lambda s, e, name, type, value: (_binder(s, e, name, type), value),
    "apply_term": t.ApplyTerm,
    "smart_apply": t.SmartApply,
    "intro": t.Intro,
    "underscore": lambda s, e: Name(s, e, "_"),
    "intro_all": t.IntroAll,
    "case_first": t.CaseFirst,
    "construct": lambda s, e, index, args: t.Construct(s, e, index and index.value, args or []),
    "clear": t.Clear,
    "rewrite": lambda s, e, direction, term, pattern: t.Rewrite(s, e, direction == ">", term, pattern),
    "cases": t.Cases,
    "elim": t.Elim,
    "inversion": t.Inversion,
    "cut": t.Cut,
    "lapply": t.LApply,
    "letin": t.LetIn,
    "generalize": t.Generalize,
    "change": t.Change,
    "reduce": lambda s, e, kind, nodelta, pattern: t.Reduce(s, e, kind, nodelta is None, pattern),
    "assumption": t.Assumption,
    "destruct": lambda s, e, names, skipped: t.Destruct(s, e, names, skipped or []),
    "auto": _auto,
    "check": t.Check,
    "attempt": t.Try,
    "repeat": t.Repeat,
    "block": lambda s, e, *tactics: t.Block(s, e, list(tactics)),
    "whole_goal": _whole_goal,
    "matching": _matching,
    "placed": lambda s, e, places: places,
    "places": _places,
    "hypothesis_path": lambda s, e, name, path: (name, path or _everything(s, e)),
    "search": _search,
    "option": _option,
    "trace": lambda s, e: True,
    "assume": t.Assume,
    "suppose": t.Suppose,
    "define_local": lambda s, e, name, term: t.LetIn(s, e, name, term, _whole_goal(e, e)),
    "need_to_prove": t.NeedToProve,
    "equivalent": t.Equivalent,
    "thesis_becomes": t.ThesisBecomes,
    "proceed": lambda s, e, method, term, thesis: t.Proceed(s, e, method == "induction", term, thesis),
    "case": lambda s, e, constructor, *binders: t.Case(s, e, constructor, list(binders)),
    "case_binder": _binder,
    "induction_hypothesis": t.InductionHypothesis,
    "done": lambda s, e, why: t.Done(s, e, _justified(why)),
    "proved": lambda s, e, why, *parts: t.Proved(s, e, _justified(why), *parts),
    "obtain_both": lambda s, e, why, *parts: t.ObtainBoth(s, e, _justified(why), *parts),
    "obtain_witness": lambda s, e, why, *parts: t.ObtainWitness(s, e, _justified(why), *parts),
    "conclude": lambda s, e, term: t.StartChain(s, e, None, term),
    "obtain": t.StartChain,
    "chain_link": lambda s, e, term, why, last: t.ChainLink(s, e, term, _justified(why), last is not None),
    "chain_link_by_proof": lambda s, e, term, last: t.ChainLink(s, e, term, None, last is not None),
    "using": lambda s, e, term: t.Using(term, False),
    "using_once": lambda s, e, term: t.Using(term, True),
}
