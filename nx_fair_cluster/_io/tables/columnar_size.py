"""How many bytes a Parquet or Arrow file unpacks to, from what it declares, without unpacking."""

from __future__ import annotations

import re
from io import BytesIO
from typing import Any

_BYTES_PER_VALUE = 4  # in memory, at the least, however well it is packed
_COMPRESSED_FRAME = re.compile(rb"\x04\x22\x4d\x18|\x28\xb5\x2f\xfd")  # LZ4 and Zstandard
_LARGEST_BUFFER = 2**44  # a greater length is some other data

# The types of Thrift's compact protocol, and the numbers of the fields in Parquet's footer.
_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT = range(1, 13)
_ROW_GROUPS, _COLUMNS, _METADATA, _VALUES, _UNPACKED = 4, 1, 3, 5, 6


def _varint(stream: BytesIO) -> int:
    value = 0
    for shift in range(0, 70, 7):
        byte = stream.read(1)[0]
        value |= (byte & 127) << shift
        if byte < 128:
            break
    return value


def _thrift(stream: BytesIO, kind: int) -> Any:
    """One value. A struct is a dict by field number."""
    if kind in (_I16, _I32, _I64):
        zigzag = _varint(stream)
        return (zigzag >> 1) ^ -(zigzag & 1)
    if kind in (_TRUE, _FALSE, _BYTE):
        return stream.read(1)[0]
    if kind in (_DOUBLE, _BINARY):
        return stream.read(8 if kind == _DOUBLE else _varint(stream))
    if kind in (_LIST, _SET):
        count, inner = divmod(stream.read(1)[0], 16)
        return [_thrift(stream, inner) for _ in range(_varint(stream) if count == 15 else count)]
    if kind != _STRUCT:
        raise ValueError("Parquet's footer has no such type")
    fields, number = {}, 0
    while head := stream.read(1)[0]:
        step, inner = divmod(head, 16)
        number = number + step if step else _thrift(stream, _I16)
        fields[number] = inner == _TRUE if inner in (_TRUE, _FALSE) else _thrift(stream, inner)
    return fields


def unpacked_size(content: bytes) -> int:
    """At least this many bytes are needed. A broken file gives 0, and its reader says so."""
    if not content.startswith(b"PAR1"):  # in Arrow, each compressed buffer follows its length
        starts = (frame.start() for frame in _COMPRESSED_FRAME.finditer(content))
        lengths = (int.from_bytes(content[at - 8 : at], "little") for at in starts if at % 8 == 0)
        return sum(length for length in lengths if length < _LARGEST_BUFFER)
    try:
        length = int.from_bytes(content[-8:-4], "little")
        footer = _thrift(BytesIO(content[-8 - length : -8]), _STRUCT)
        chunks = (c[_METADATA] for group in footer[_ROW_GROUPS] for c in group[_COLUMNS])
        return sum(max(chunk[_UNPACKED], _BYTES_PER_VALUE * chunk[_VALUES]) for chunk in chunks)
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError):
        return 0
