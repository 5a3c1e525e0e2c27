"""The dispatcher: pygls's protocol, with our scheduling, the lifecycle rules and one error handler.

This is the only module that relies on pygls's protected methods.
"""

from __future__ import annotations

import json
import logging
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from enum import Enum
from functools import partial
from typing import Any

import attrs
from lsprotocol import types
from pygls import exceptions as rpc
from pygls.protocol import JsonRPCResponseMessage, LanguageServerProtocol

from pentaglot_analyzers.api.types import RequestError
from pentaglot_server.core import Send
from pentaglot_server.framing import Json
from pentaglot_server.lsp.dispatch.scheduler import Cancelled, Priority, Scheduler, Task
from pentaglot_server.lsp.state.documents import NoDocument, document_name

logger = logging.getLogger(__name__)

# pygls's own handlers for these keep a copy of the text that splits lines wrongly, or end the process.
_REPLACED = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.EXIT,
)
_WITHOUT_PARAMS = (types.SHUTDOWN, types.EXIT)


@attrs.define
class DocumentParams:
    """The parameters of our own requests. lsprotocol's converter reads them as it reads its own."""

    text_document: types.TextDocumentIdentifier
    position: types.Position | None = None
    limit: int | None = None


@attrs.define
class _OwnRequest:
    id: int | str
    method: str
    jsonrpc: str
    params: DocumentParams


CONTENT = "pentaglot/content"


@attrs.define
class _ContentRequest:
    id: int | str
    method: str
    jsonrpc: str
    params: types.TextDocumentIdentifier


@attrs.define
class _Writer:
    send: Send

    def write(self, data: bytes) -> None:
        self.send(data.decode())

    def close(self) -> None:
        """The host owns the connection."""


class Dispatcher(LanguageServerProtocol):
    """pygls's protocol, with each message run as a task of the scheduler.

    Parameters reach a handler typed. Results are plain JSON, which costs a fraction of typed objects.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.scheduler = Scheduler()
        self.priorities: dict[str, Priority] = {}
        self._requests: dict[int | str, Task] = {}
        self._initialize_seen = self._shutdown_seen = False
        for method in _REPLACED:
            del self.fm.builtin_features[method]
        for enumeration in vars(types).values():
            if isinstance(enumeration, type) and issubclass(enumeration, Enum):
                self._converter.register_structure_hook(enumeration, _open_member)
        for envelope in (JsonRPCResponseMessage, types.PublishDiagnosticsNotification):
            self._converter.register_unstructure_hook(envelope, partial(attrs.asdict, recurse=False))

    @property
    def was_shut_down(self) -> bool:
        return self._shutdown

    def connect(self, send: Send) -> None:
        self.set_writer(_Writer(send), include_headers=False)

    def receive(self, body: str | bytes | None) -> None:
        try:
            self.scheduler.post(partial(self._admit, json.loads(body or "")))
        except (ValueError, RecursionError):
            self.scheduler.post(partial(self._send_error, None, rpc.JsonRpcParseError()))

    def guarded(self, work: Callable[[], None]) -> None:
        """Does work that no request waits for, so that a failure costs nothing else."""
        try:
            work()
        except Exception as error:
            self.log_failure(error)

    def log_failure(self, error: Exception) -> None:
        """Logs a fault of ours. Being cancelled is none."""
        self._rpc_error(error)

    def get_message_type(self, method: str) -> type[Any] | None:
        own = _ContentRequest if method == CONTENT else _OwnRequest
        return super().get_message_type(method) or (own if method in self.fm.features else None)

    def _admit(self, message: object) -> None:
        """Applies the rules that depend on the order of arrival, and queues what passes."""
        if not isinstance(message, dict) or not _is_well_formed(message):
            return self._send_error(_request_id(message), rpc.JsonRpcInvalidRequest())
        method, request_id = message.get("method"), _request_id(message)
        if method is not None and (error := self._lifecycle_error(method)):
            if request_id is not None:
                self._send_error(request_id, error)
            return None
        if method == types.CANCEL_REQUEST:
            return self._cancel(_request_id(message.get("params")))
        self._initialize_seen |= method == types.INITIALIZE
        self._shutdown_seen |= method == types.SHUTDOWN
        priority = self.priorities.get(method or "", Priority.NOTIFICATION)
        task = Task(priority, partial(self._serve, message), _file(message))
        if method is not None and request_id is not None:
            self._requests[request_id] = task
        return self.scheduler.add(task)

    def _lifecycle_error(self, method: str) -> rpc.JsonRpcException | None:
        if method == types.EXIT:
            return None
        if self._shutdown_seen:
            return rpc.JsonRpcInvalidRequest("The server has been shut down.")
        if method == types.INITIALIZE:
            return rpc.JsonRpcInvalidRequest("Already initialized.") if self._initialize_seen else None
        if not self._initialize_seen:
            return rpc.JsonRpcServerNotInitialized()
        known = method in self.fm.features or method in self.fm.builtin_features
        return None if known or method == types.CANCEL_REQUEST else rpc.JsonRpcMethodNotFound.of(method)

    def _cancel(self, request_id: int | str | None) -> None:
        if request_id in self._requests:
            self._requests[request_id].cancelled = True
        elif request_id in self._request_futures:
            self._request_futures[request_id].cancel()

    def _serve(self, message: Json) -> None:
        request_id = _request_id(message) if "method" in message else None
        if message.get("method") in _WITHOUT_PARAMS:
            message.pop("params", None)
        try:
            self.scheduler.raise_if_cancelled()
            self.handle_message(self.structure_message(message))
        except (Cancelled, rpc.JsonRpcException) as error:
            if request_id is not None:
                self._fail(request_id, error)
                # An `initialize` that could not be read may be sent again.
                self._initialize_seen &= message["method"] != types.INITIALIZE
        finally:
            if request_id is not None:
                self._requests.pop(request_id, None)

    def _send_handler_result(self, future: Future[Any], *, msg_id: int | str) -> None:
        """A handler that has to wait returns a Future, and is answered for when that is done."""
        self._request_futures.pop(msg_id, None)
        if error := Cancelled() if future.cancelled() else future.exception():
            self._fail(msg_id, error)
        elif isinstance(later := future.result(), Future):
            self._request_futures[msg_id] = later
            later.add_done_callback(partial(self._send_handler_result, msg_id=msg_id))
        else:
            self._send_response(msg_id, future.result())

    def _check_handler_result(self, future: Future[Any]) -> None:
        if error := future.exception():
            self._rpc_error(error)

    def _fail(self, request_id: int | str, error: BaseException) -> None:
        if isinstance(error, NoDocument):
            self._send_response(request_id, None)
        else:
            self._send_error(request_id, self._rpc_error(error))

    def _send_error(self, request_id: int | str | None, error: rpc.JsonRpcException) -> None:
        reason = {"code": error.code, "message": error.message}
        self._send_data({"jsonrpc": self.VERSION, "id": request_id, "error": reason})

    def _rpc_error(self, error: BaseException) -> rpc.JsonRpcException:
        """The protocol's error for whatever ended some work. A fault of ours is logged."""
        if isinstance(error, rpc.JsonRpcException):
            return error
        if isinstance(error, Cancelled):
            return rpc.JsonRpcRequestCancelled()
        if isinstance(error, RequestError | NoDocument):
            return rpc.JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed)
        logger.error("Internal error", exc_info=error)
        return rpc.JsonRpcInternalError(f"Internal error in Pentaglot, see the server's log: {error!r}")


def _open_member(value: Any, enumeration: Any) -> Any:
    """A later protocol may add values. One that we do not know becomes a member that equals no other."""
    try:
        return enumeration(value)
    except ValueError:
        base: Any = int if issubclass(enumeration, int) else str
        member = base.__new__(enumeration, value)
        member._name_, member._value_ = str(value), value
        return member


def _request_id(message: object) -> int | str | None:
    found = message.get("id") if isinstance(message, Mapping) else None
    return found if isinstance(found, int | str) else None


def _is_well_formed(message: Json) -> bool:
    is_response = "method" not in message and "id" in message
    return message.get("jsonrpc") == "2.0" and (is_response or isinstance(message.get("method"), str))


def _file(message: Json) -> str | None:
    match message:
        case {"params": {"textDocument": {"uri": str(uri)}}} | {"params": {"item": {"uri": str(uri)}}}:
            return document_name(uri)
    return None
