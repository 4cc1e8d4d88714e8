"""How passes, rules and tactics try alternatives, within one term or one step of a script.

The unifier and the search call `Metas.undo` directly. To go back over whole steps is `tactics.backtracking`.
"""

from __future__ import annotations

from types import TracebackType
from typing import Final, TypeVar, final

from temperino.refiner.errors import RefineError
from temperino.refiner.mode import RECOVERY, Mode
from temperino.refiner.state import State

T = TypeVar("T")

# Which `RefineError`s end only the alternative that raised them.
NONE: Final = 0
NON_FATAL: Final = 1
ALL: Final = 2


@final
class Choice:
    """A choice point. Each `with` block is an alternative, which starts from that point.

        choice = Choice(state)
        with choice:
            return choice.keep(first_rule())
        with choice:
            return choice.keep(second_rule())
        raise furthest(choice.errors)

    What a block did is undone unless it calls `keep`; entering another block undoes a kept one too.
    An exception that is not caught leaves all as it is, for whoever reports it.

    Blocks run strictly even during recovery, and a fatal error is then caught too, since something must go
    on. Only `under` makes a block recover, as the last pass does; no error of such a block is caught.
    """

    def __init__(self, state: State, catches: int = NON_FATAL, undoes_info: bool = True) -> None:
        self.mark = state.metas.mark()
        self.errors: list[RefineError] = []
        self._state = state
        self._catches = ALL if catches == NON_FATAL and state.mode & RECOVERY else catches
        self._undoes_info = undoes_info  # if not, an editor can still tell what a failed step understood
        self._depth = state.env.depth
        self._outer = state.mode
        self._inner = state.mode & ~RECOVERY
        self._kept = False

    def under(self, mode: Mode) -> Choice:
        """The mode of the alternatives from here on."""
        self._inner = mode
        return self

    def keep(self, result: T) -> T:
        self._kept = True
        return result

    def __enter__(self) -> Choice:
        if self._kept:
            self._undo()
        self._state.mode = self._inner
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        self._state.mode = self._outer
        if error is not None:
            if not isinstance(error, RefineError) or self._catches < (ALL if error.is_fatal else NON_FATAL):
                return False
            if self._inner & RECOVERY:  # which is final: it has no alternative
                return False
            self.errors.append(error.with_traceback(None))
        elif self._kept:
            return False
        self._undo()
        return True

    def _undo(self) -> None:
        self._state.metas.undo(self.mark, self._undoes_info)
        self._state.env.depth = self._depth
        self._kept = False
