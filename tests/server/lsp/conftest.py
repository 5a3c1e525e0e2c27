"""Starting a server takes a second, so tests share one and keep to files of their own."""

from contextlib import ExitStack

import pytest

from support.lsp_wire import Wire


@pytest.fixture(scope="session")
def shared_server():
    with Wire() as server:
        yield server.start()


@pytest.fixture
def server(shared_server):
    """A server whose client has no capabilities and no folder."""
    shared_server.forget()
    return shared_server


@pytest.fixture
def new_server():
    with ExitStack() as servers:
        yield lambda *command, **options: servers.enter_context(Wire(*command, **options))
