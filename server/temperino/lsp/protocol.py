"""pygls's protocol, made to answer every request: by itself it ignores one that is malformed or late."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Final

from cattrs import Converter
from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcServerNotInitialized,
)
from pygls.lsp.server import LanguageServer
from pygls.protocol import (
    JsonRPCNotification,
    JsonRPCRequestMessage,
    JsonRPCResponseMessage,
    LanguageServerProtocol,
    lsp_method,
)

from temperino.lsp.messages import Encoded
from temperino.lsp.methods import PARAMS

_WITHOUT_PARAMS: Final = (types.INITIALIZED, types.SHUTDOWN, types.EXIT)  # editors send `{}`, `[]` or null
_SYNCHRONIZATION: Final = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
)


def _exactly(value: object, kind: type) -> object:
    """By default the converter would take "1" for a number, and anything for a string or a boolean."""
    if type(value) is kind:
        return value
    if kind is bool or not isinstance(value, int if issubclass(kind, int) else str):
        raise TypeError(f"{kind.__name__} expected")
    with suppress(ValueError):  # an enumeration may have grown in a later version of the protocol
        return kind(value)
    return value


def _valid_part(value: dict[str, Any], validate: Callable[[dict[str, Any]], object]) -> dict[str, Any]:
    """The object without those of its fields, at any depth, for which `validate` raises."""
    valid = {}
    for key, field in value.items():
        try:
            validate({key: field})
            valid[key] = field
        except JsonRpcInvalidParams:
            inside = partial(lambda key, part: validate({key: part}), key)
            if isinstance(field, dict) and (part := _valid_part(field, inside)):
                valid[key] = part
    return valid


class StrictProtocol(LanguageServerProtocol):
    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        super().__init__(server, converter)
        self.initialized = self.shut_down = False
        self._types = converter
        for kind in (bool, int, str):
            converter.register_structure_hook(kind, _exactly)
        converter.register_unstructure_hook(Encoded, lambda encoded: encoded.json)
        # pygls's copy of a text would be wrong: it also ends lines at form feeds and Unicode separators.
        for method in _SYNCHRONIZATION:
            del self.fm.builtin_features[method]

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: types.ExecuteCommandParams) -> object:  # type: ignore[override]
        """Unlike pygls's own, it passes a cancellation on to the command."""
        if params.command not in self.fm.commands:
            raise JsonRpcInvalidParams(f"there is no command {params.command}")
        return await self.fm.commands[params.command](*params.arguments or ())

    def get_message_type(self, method: str) -> None:
        """Messages go out in generic envelopes, as their parameters may be `Encoded`."""

    def structure(self, value: object, kind: Any, what: str) -> Any:
        try:
            return self._types.structure(value, kind)
        except Exception:
            raise JsonRpcInvalidParams(f"{what} must be a valid {kind.__name__}") from None

    def structure_message(self, data: dict[str, Any]) -> Any:
        """Left to `handle_message`: an error raised here would not tell which request to answer."""
        return data

    def refuse(self, id: int | str | None, error: JsonRpcException) -> None:
        reply = {"jsonrpc": self.VERSION, "id": id, "error": {"code": error.code, "message": error.message}}
        body = json.dumps(reply).encode()
        assert self.writer is not None
        self.writer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def handle_message(self, message: Any) -> None:
        if not isinstance(message, dict) or not isinstance(message.get("id", 0), int | str):
            self.refuse(
                None, JsonRpcInvalidRequest("a message is an object whose id is a number or a string")
            )
            return
        try:
            super().handle_message(self._typed(message))
        except JsonRpcException as error:
            if "id" in message:
                self.refuse(message["id"], error)

    def _typed(self, message: dict[str, Any]) -> Any:
        id, method = message.get("id"), message.get("method")
        if method is None and id is not None:
            if message.get("error") is None:
                return JsonRPCResponseMessage(id, self.VERSION, message.get("result"))
            refusal = types.ResponseError(types.LSPErrorCodes.RequestFailed, "the editor refused")
            return types.ResponseErrorMessage(id, refusal)
        if not isinstance(method, str):
            raise JsonRpcInvalidRequest("a method is a string")
        if method != types.EXIT:
            self._require_due(method)
        params = self._params(method, message.get("params"))
        if id is None:
            return JsonRPCNotification(method, self.VERSION, params)
        return JsonRPCRequestMessage(id, method, self.VERSION, params)

    def _require_due(self, method: str) -> None:
        if self.shut_down:
            raise JsonRpcInvalidRequest("the server is shut down")
        if self.initialized and method == types.INITIALIZE:
            raise JsonRpcInvalidRequest("the server is already initialized")
        if not self.initialized and method != types.INITIALIZE:
            raise JsonRpcServerNotInitialized("the server is not initialized")

    def _params(self, method: str, params: object) -> object:
        kind = PARAMS.get(method) or types.METHOD_TO_TYPES.get(method, (None, None, None))[2]
        is_served = (
            method in self.fm.features or method in self.fm.builtin_features or method == types.CANCEL_REQUEST
        )
        if kind is None or not is_served or method in _WITHOUT_PARAMS:
            return None
        structure = partial(self.structure, kind=kind, what=f"the parameters of {method}")
        given = params if isinstance(params, dict) else {}
        if method == types.WORKSPACE_DID_CHANGE_CONFIGURATION:
            params = {"settings": given.get("settings")}
        if method == types.INITIALIZE:  # a capability that an editor misstates counts as absent
            least: dict[str, Any] = {"capabilities": {}}
            params = least | _valid_part(given, lambda part: structure(least | part))
        return structure(params)
