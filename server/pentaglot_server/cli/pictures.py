"""PNG and PBM files of a screen."""

from __future__ import annotations

import struct
import zlib

from pentaglot_interpreters.inspection import Picture
from pentaglot_server.cli.messages import UsageError

# Plain PBM allows 70 characters a line.
_PBM_LINE = 64


def save_picture(picture: Picture, path: str) -> None:
    data = _png(picture) if path.lower().endswith(".png") else _pbm(picture)
    try:
        with open(path, "wb") as file:
            file.write(data)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from error


def _pbm(picture: Picture) -> bytes:
    bits = "".join(f"{byte:08b}" for byte in picture.pixels)
    lines = "".join(bits[start : start + _PBM_LINE] + "\n" for start in range(0, len(bits), _PBM_LINE))
    return f"P1\n{picture.width} {picture.height}\n{lines}".encode()


def _png(picture: Picture) -> bytes:
    """One-bit greyscale, whose rows are packed as a Picture's are. Lit pixels are white."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    stride = picture.width // 8
    rows = b"".join(
        b"\0" + picture.pixels[row * stride : (row + 1) * stride] for row in range(picture.height)
    )
    header = struct.pack(">IIBBBBB", picture.width, picture.height, 1, 0, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", header)
        + chunk(b"IDAT", zlib.compress(rows))
        + chunk(b"IEND", b"")
    )
