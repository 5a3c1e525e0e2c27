"""Writes what importer.py reads. build.mjs runs this inside Pyodide, whose byte code it must be."""

import gzip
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
    r"|argparse|bdb|configparser|csv|email|fileinput|gettext|html|http|importlib/metadata|mimetypes"
    r"|modulefinder|socketserver|symtable|tracemalloc|urllib/(request|robotparser)"
    r"|statistics|tarfile|trace|unittest|wave|wsgiref|xml|xmlrpc|zoneinfo)[/.]"
    # Pyodide's start would import these, and does without them.
    r"|(bz2|compression/(?!_common|__init__).*|lzma|ssl)\.py"
    r"|encodings/(cp(?!437)|mac_|iso|koi|euc|shift|big5|gb)"
)
UNUSED = re.compile(r"pentaglot_server/(cli/|hosts/stdio_)|cattrs?/preconf/")
ONLY_FOR_LSP = re.compile(r"(attrs?|cattrs?|lsprotocol|pygls)/|typing_extensions")
BEFORE_THE_IMPORTER = re.compile(r"(encodings/(__init__|aliases|utf_8)|importlib/__init__)\.py")


def byte_code(name: str, source: bytes) -> bytes:
    """Others' code goes without its docstrings and assertions."""
    optimize = 0 if name.startswith("pentaglot_") else 2
    cached = CACHE / hashlib.sha256(f"{name} {optimize}".encode() + source).hexdigest()
    if not cached.exists():
        code = compile(source, name, "exec", dont_inherit=True, optimize=optimize)
        cached.with_suffix(".part").write_bytes(marshal.dumps(code))
        cached.with_suffix(".part").replace(cached)
    return cached.read_bytes()


def pack(target: str, sources: dict[str, bytes]) -> None:
    index, records = {}, bytearray()
    for name, source in sorted(sources.items()):
        module = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        record = byte_code(name, source)
        index[module] = (len(records), len(record), name.endswith("/__init__.py"))
        records += record
    head = marshal.dumps(index)
    # Compressed here, since a host compresses only the types of file that it knows.
    Path(f"/out/{target}").write_bytes(gzip.compress(len(head).to_bytes(4) + head + records, 6, mtime=0))


def zip_up(target: str, sources: dict[str, bytes]) -> None:
    unchecked = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)
    with zipfile.ZipFile(f"/out/{target}", "w") as archive:
        for name, source in sorted(sources.items()):
            # A ZipInfo has a fixed date, so the same sources give the same archive.
            archive.writestr(zipfile.ZipInfo(f"{name}c"), unchecked + byte_code(name, source))


with zipfile.ZipFile(next(path for path in sys.path if path.endswith(".zip"))) as archive:
    names = [name for name in archive.namelist() if name.endswith(".py") and not UNUSED_STANDARD.match(name)]
    standard = {name: archive.read(name) for name in names}
first = {name: standard.pop(name) for name in names if BEFORE_THE_IMPORTER.match(name)}
zip_up("boot.zip", {**first, "sitecustomize.py": (REPOSITORY / "runtime/importer.py").read_bytes()})
pack("stdlib.pack", standard)

modules = {
    name: path.read_bytes()
    for root in (REPOSITORY / "analyzers", REPOSITORY / "interpreters", REPOSITORY / "server", DEPENDENCIES)
    for path in root.rglob("*.py")
    if not UNUSED.match(name := path.relative_to(root).as_posix())
}
pack("pentaglot.pack", {name: source for name, source in modules.items() if not ONLY_FOR_LSP.match(name)})
pack("lsp.pack", {name: source for name, source in modules.items() if ONLY_FOR_LSP.match(name)})
