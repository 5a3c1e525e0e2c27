"""Writes the byte-code archives. build.mjs runs this inside Pyodide, whose byte code it must be."""

import hashlib
import importlib.util
import marshal
import re
import sys
import zipfile
from pathlib import Path

REPOSITORY, DEPENDENCIES, CACHE = Path("/repository"), Path("/dependencies"), Path("/cache")

UNUSED_STANDARD = re.compile(
    r"(_pyrepl|_pydecimal|_pydatetime|_pyio|cProfile|compileall|curses|dbm|doctest|ftplib|imaplib|mailbox"
    r"|multiprocessing|optparse|pdb|pickletools|plistlib|poplib|profile|pstats|pydoc\w*|smtplib|sqlite3"
    r"|statistics|tarfile|trace|unittest|wave|wsgiref|xml|xmlrpc|zoneinfo)[/.]"
    r"|encodings/(cp(?!437)|mac_|iso|koi|euc|shift|big5|gb)"
)
UNUSED = re.compile(r"pentaglot_server/(cli/|hosts/stdio_)|cattrs?/preconf/")
ONLY_FOR_LSP = re.compile(r"(attrs?|cattrs?|lsprotocol|pygls)/|typing_extensions")


def byte_code(name: str, source: bytes) -> bytes:
    cached = CACHE / hashlib.sha256(name.encode() + source).hexdigest()
    if not cached.exists():
        code = compile(source, name, "exec", dont_inherit=True)
        unchecked = (1).to_bytes(4, "little") + bytes(8)
        cached.with_suffix(".part").write_bytes(importlib.util.MAGIC_NUMBER + unchecked + marshal.dumps(code))
        cached.with_suffix(".part").replace(cached)
    return cached.read_bytes()


def pack(target: str, sources: dict[str, bytes]) -> None:
    with zipfile.ZipFile(f"/out/{target}", "w") as archive:
        for name, source in sorted(sources.items()):
            # A ZipInfo has a fixed date, so the same sources give the same archive.
            archive.writestr(zipfile.ZipInfo(f"{name}c"), byte_code(name, source), zipfile.ZIP_DEFLATED)


with zipfile.ZipFile(next(path for path in sys.path if path.endswith(".zip"))) as standard:
    names = [name for name in standard.namelist() if name.endswith(".py") and not UNUSED_STANDARD.match(name)]
    pack("stdlib.zip", {name: standard.read(name) for name in names})

modules = {
    name: path.read_bytes()
    for root in (REPOSITORY / "analyzers", REPOSITORY / "interpreters", REPOSITORY / "server", DEPENDENCIES)
    for path in root.rglob("*.py")
    if not UNUSED.match(name := path.relative_to(root).as_posix())
}
pack("pentaglot.zip", {name: source for name, source in modules.items() if not ONLY_FOR_LSP.match(name)})
pack("lsp.zip", {name: source for name, source in modules.items() if ONLY_FOR_LSP.match(name)})
