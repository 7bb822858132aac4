"""A file's bytes, decompressed and within the limits, and the format that they are in."""

from __future__ import annotations

import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from noisy_consensus.reading import limits
from noisy_consensus.support import progress
from noisy_consensus.support.errors import InputError

_CHUNK = 2**24
_COMPRESSED = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY&SY": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_FOREIGN = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file; save the sheet as CSV",
    b"%PDF-": "a PDF document, not a network",
    b"\x93NUMPY": "a NumPy array; load it in Python and pass it to noise_index",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file itself with `git lfs pull`",
}
_SKIPPED = r"(?:\s*+[#%][^\n]*+)*+\s*+"
_SIGNATURES = {
    "mtx": r"\s*%+ *MatrixMarket\b",
    "xml": r"\s*<(?:\?xml|!--|!doctype|html\b|(?:\w+:)?(?:graphml|gexf)[\s>])",
    "pajek": _SKIPPED + r"\*\s*(?:vertices[ \t]+\d|network\b)",
    "gml": _SKIPPED + r'(?:\w++\s++(?:"[^"]*+"|[\d.]++)' + _SKIPPED + r"){0,9}graph\s*+\[(?:\s|\w++\s)",
    "JSON": r'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{]\s*[\d"\[])',
    "Graphviz DOT": _SKIPPED + r"(?:strict\s+)?(?:di)?graph\b[^\n{,;]{0,80}\s*\{(?!['}])",
}
_EXTENSIONS = {".graphml": "graphml", ".gexf": "gexf", ".gml": "gml", ".mtx": "mtx", ".parquet": "parquet"}


@contextmanager
def within_memory(origin: str) -> Iterator[None]:
    """Turn a lack of memory while reading into a refusal."""
    try:
        yield
    except MemoryError:
        raise InputError(f"{origin}: too large to read in this machine's free memory") from None


def read_bytes(path: str) -> bytes:
    """The content of a file or a pipe."""
    try:
        with open(path, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            limits.check(path, size, limits.BYTES, "bytes")
            if size > _CHUNK:
                progress.announce(f"Reading {path} ({size / 1e6:.0f} MB)")
            data = _read_at_most(stream, limits.BYTES)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the working directory") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name a file in it") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({cause}); check its name and permissions") from None
    if data is None:
        raise InputError(
            f"{path}: longer than the limit of {limits.BYTES:,} bytes; use a part of the network"
        )
    for _ in range(2):  # a browser may compress a download that was compressed already
        data = _decompressed(data, path)
    if not data:
        raise InputError(f"{path}: the file is empty; check the program that wrote it")
    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"{path}: this is {what}")
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        raise InputError(f"{path}: this is a tar archive; unpack it and name the network's file")
    return data


def _read_at_most(stream: BinaryIO, limit: int) -> bytes | None:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        if size > limit:
            return None
        chunks.append(chunk)
    return b"".join(chunks)


def _decompressed(data: bytes, path: str) -> bytes:
    module = next((name for magic, name in _COMPRESSED.items() if re.match(magic, data)), None)
    if module is None:
        return data
    library = import_module(module)
    limit = min(limits.BYTES, max(limits.EXPANSION_FROM, limits.EXPANSION * len(data)))
    try:
        with library.open(io.BytesIO(data)) as stream:
            content = _read_at_most(stream, limit)
    except (OSError, EOFError, zlib.error, getattr(library, "LZMAError", OSError)):
        raise InputError(f"{path}: the compressed data is truncated or damaged; fetch it again") from None
    if content is None:
        raise InputError(
            f"{path}: decompresses to more than {limit:,} bytes, the limit for a file of its size; "
            "if it is a network, decompress it first"
        )
    if len(content) > _CHUNK >= len(data):
        progress.announce(f"Reading {path} ({len(content) / 1e6:.0f} MB decompressed)")
    return content


def is_parquet(data: bytes) -> bool:
    """Parquet starts with PAR1 and a Thrift field; a text file may start with a node called PAR1."""
    return data.startswith(b"PAR1") and (data[4:5] == b"\x15" or b"\0" in data[:4096])


def detect_format(text: str, path: str) -> str:
    """The format that the content shows, else the one that the name promises, else "table"."""
    head = text[:1_000_000]
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.IGNORECASE):
            if name in ("JSON", "Graphviz DOT"):
                raise InputError(
                    f"{path}: this looks like {name}, which is not supported; save the network as an "
                    "edge list or GraphML, or give --format edgelist if it is one"
                )
            return name
    suffixes = [s for s in Path(path.lower()).suffixes if s not in (".gz", ".bz2", ".xz")]
    return _EXTENSIONS.get(suffixes[-1], "table") if suffixes else "table"
