"""`temperino serve`"""

from typing import NoReturn

from temperino.engine.processes.worker import spawn


def serve() -> NoReturn:
    # Each process takes half a second to import lsprotocol, so the worker is started first.
    worker = spawn("temperino.lsp.session")
    from temperino.lsp.server import server

    server.run(worker)
