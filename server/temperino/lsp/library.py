"""Installing Matita's library from an editor. The server's own process does it, so that checking goes on."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from lsprotocol import types

from temperino.library import release
from temperino.lsp.markup import message


async def install_library(progress: Callable[[str | None], None]) -> types.ShowMessageParams:
    """Returns the message for the user. The editor will check as much of it as its files include."""
    from temperino.library import sources, store
    from temperino.library.contents import Refused

    if release.is_installed():
        return message(f"Matita's library is already installed in {release.library_folder()}")
    source = sources.default()
    progress(f"from {sources.shown(source)}")
    try:
        await asyncio.to_thread(store.install, source)
    except (Refused, OSError) as error:
        return message(f"Matita's library was not installed. {error}", types.MessageType.Error)
    finally:
        progress(None)
    return message(f"Installed {release.TITLE}. Its licence is the {release.LICENCE}.")
