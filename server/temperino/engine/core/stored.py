"""A value that may be in memory, in its encoding or both, and is compared by its digest.

Digests are computed on demand, so a check that reuses nothing pays for none.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, final

from temperino.engine.core.codec import CodecError, Constants, decode, digest, encode, fields_of
from temperino.engine.runtime import unique_token
from temperino.kernel.allowance import UNLIMITED, Allowance
from temperino.kernel.terms import Term
from temperino.refiner.sharing import Sharer


@final
class Stored:
    """A value, its encoding, or both: each is made from the other on first use.

    **A value that is read shares its subterms as a decoded one does**: all equal ones, and none with another
    value. Sharing spares steps, so a verdict could otherwise depend on whether the cache was used.
    """

    def __init__(self, value: object, data: bytes = b"", constants: Constants | None = None) -> None:
        self._value = value
        self._data = data
        self._constants = constants  # until `data` is decoded
        self._is_read = False
        self._digest = ""
        self.namesake = ""  # the digest of a value that is known to differ in name only: see `renamings`

    def value(self) -> object:
        if not self._is_read:
            constants = self._constants
            with Allowance(UNLIMITED):
                self._value = (
                    _shared(self._value, Sharer(True)) if constants is None else decode(self._data, constants)
                )
            self._constants, self._is_read = None, True
        return self._value

    def pack(self, constants: Constants) -> None:
        """Keep only the encoding, which is far smaller, until the value is read."""
        with suppress(CodecError):
            self._data = self.data()
            self._value, self._constants, self._is_read = None, constants, False

    def data(self) -> bytes:
        if self._data:
            return self._data
        data = encode(self._value)
        self._digest = self._digest or digest(data)  # cheap now, and it spares encoding again
        return data

    def digest(self) -> str:
        if not self._digest:
            try:
                data = self.data()
                self._digest = self._digest or digest(data)
            except CodecError:  # such a value is equal to itself only, and keeps its file out of the cache
                self._digest = unique_token()
        return self._digest


def _shared(value: object, sharer: Sharer) -> object:
    if isinstance(value, Term):
        return sharer.run(value)
    if isinstance(value, (tuple, list)):
        parts = [_shared(part, sharer) for part in value]
        return tuple(parts) if isinstance(value, tuple) else parts
    names = fields_of(value)
    if names is None:
        return value
    kind: Any = type(value)
    return kind(*[_shared(getattr(value, name), sharer) for name in names])
