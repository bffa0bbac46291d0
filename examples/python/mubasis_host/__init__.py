"""A small host for the mubasis plugin. It needs grpcio and protobuf.

with Plugin() as plugin:
    source = pb.Source(formula="x = s\\ny = t\\nz = s*t")
    for record in plugin.solve(pb.SolveRequest(source=source, implicit=pb.ImplicitOptions())):
        print(record.implicit.equation)
"""

from __future__ import annotations

import os
import secrets
import shutil
import subprocess
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import quote

import grpc
from google.protobuf.message import Message

from . import mubasis_pb2 as pb

__all__ = ["File", "Plugin", "PluginError", "pb"]

PROTOCOL_VERSION = "1"
START_SECONDS = 20
STOP_SECONDS = 2

Reply = TypeVar("Reply", bound=Message)


class PluginError(Exception):
    """The plugin did not start, or a whole call failed. A surface that fails has an error in its record."""


@dataclass(frozen=True)
class File:
    """A mesh or a picture, and the records of the faces that are missing from it."""

    data: bytes
    failures: list[pb.Record]


class Plugin:
    """One plugin process. Several threads may call it at once."""

    def __init__(self, program: str | None = None) -> None:
        """Starts a program, by default mubasis-plugin or else mubasis from the PATH."""
        program = program or shutil.which("mubasis-plugin") or shutil.which("mubasis")
        if not program:
            raise PluginError("mubasis is not on the PATH; install it, or give its path")
        # On Windows the plugin listens on a TCP port, and only this secret keeps other users out.
        self._token = secrets.token_hex(16)
        self._process = _start(program, self._token)
        try:
            target = _handshake(self._process, program)
        except BaseException:
            self._stop()
            raise
        self._channel = grpc.insecure_channel(
            target, [("grpc.enable_http_proxy", 0), ("grpc.default_authority", "localhost")]
        )

    def __enter__(self) -> Plugin:  # noqa: PYI034 (typing.Self needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the plugin. Calls that are under way fail."""
        if self._process.poll() is None:
            try:
                self._channel.unary_unary("/plugin.GRPCController/Shutdown")(b"", STOP_SECONDS, self._metadata())
            except grpc.RpcError:
                pass  # It stops before it replies.
        self._channel.close()
        self._stop(patience=STOP_SECONDS)

    def solve(self, request: pb.SolveRequest) -> Iterator[pb.Record]:
        """Yields a record for each surface as it comes. Closing the iterator cancels the rest."""
        large = bytearray()
        for reply in self._call("Solve", request, pb.Records):
            yield from reply.records
            large += reply.fragment
            if large and len(large) == reply.size:
                yield pb.Record.FromString(bytes(large))
                large.clear()

    def mesh(self, request: pb.MeshRequest) -> File:
        """Returns a GLB, or the format that the request names."""
        return self._file("Mesh", request)

    def render(self, request: pb.RenderRequest) -> File:
        """Returns a PNG, or the format that the request names."""
        return self._file("Render", request)

    def _file(self, method: str, request: Message) -> File:
        replies = list(self._call(method, request, pb.Output))
        return File(
            b"".join(reply.data for reply in replies), [record for reply in replies for record in reply.failures]
        )

    def _call(self, method: str, request: Message, reply: type[Reply]) -> Iterator[Reply]:
        stream = self._channel.unary_stream(f"/mubasis.v1.Toolkit/{method}")
        call = stream(request.SerializeToString(), metadata=self._metadata())
        try:
            yield from map(reply.FromString, call)
        except grpc.RpcError as error:
            ended = error.code() == grpc.StatusCode.UNAVAILABLE
            raise PluginError("the plugin has ended; start another" if ended else error.details()) from None
        finally:
            call.cancel()

    def _metadata(self) -> list[tuple[str, str]]:
        return [("authorization", f"Bearer {self._token}")]

    def _stop(self, patience: float = 0) -> None:
        try:
            self._process.wait(patience)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        if self._process.stdout:
            self._process.stdout.close()


def _start(program: str, token: str) -> subprocess.Popen[bytes]:
    environment = {
        **os.environ,
        "MUBASIS_PLUGIN": "toolkit",
        "PLUGIN_PROTOCOL_VERSIONS": PROTOCOL_VERSION,
        "MUBASIS_HOST_PID": str(os.getpid()),
        "MUBASIS_TOKEN": token,
    }
    try:
        return subprocess.Popen([program], env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    except OSError as error:
        raise PluginError(f"cannot start the plugin: {error}") from None


def _handshake(process: subprocess.Popen[bytes], program: str) -> str:
    """Reads the line CORE|VERSION|NETWORK|ADDRESS|PROTOCOL and returns the address as gRPC spells it."""
    assert process.stdout
    watchdog = threading.Timer(START_SECONDS, process.kill)
    watchdog.start()
    try:
        line = os.fsdecode(process.stdout.readline(4096)).strip()
    finally:
        watchdog.cancel()
    match line.split("|"):
        case ["1", version, network, address, "grpc", *_] if version == PROTOCOL_VERSION:
            return f"unix:{quote(address)}" if network == "unix" else address
        case ["1", version, _, _, "grpc", *_]:
            raise PluginError(
                f"{program} speaks version {version} of the protocol, and this host version {PROTOCOL_VERSION}"
            )
    raise PluginError(f"{program} did not start as a mubasis plugin; it printed {line!r}")
