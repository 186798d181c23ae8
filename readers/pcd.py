"""The Point Cloud Library's files: text, binary and compressed."""

import io

import numpy as np

from ..meshes.curves import Floats


def pcd_points(content: bytes) -> Floats:
    """x, y and z, with NaN where the scanner saw nothing."""
    stream, header = io.BytesIO(content), dict[str, list[str]]()
    for line in stream:
        key, *values = line.decode("latin-1").split() or ["#"]
        header[key.upper()] = values
        if "DATA" in header:
            break
    if missing := [k for k in ("FIELDS", "SIZE", "TYPE", "POINTS", "DATA") if not header.get(k)]:
        raise ValueError(f"its header has no {missing[0]}")
    names, count = [name.lower() for name in header["FIELDS"]], int(header["POINTS"][0])
    if not {*"xyz"} <= {*names}:
        raise ValueError(f"its fields are {' '.join(names)}, and x, y and z are needed")
    wanted = [names.index(name) for name in "xyz"]
    repeats = [int(each) for each in header.get("COUNT", ["1"] * len(names))]
    kinds = zip(header["TYPE"], header["SIZE"], repeats, strict=True)
    record = np.dtype([("", f"<{kind.lower()}{size}", (n,)) for kind, size, n in kinds])
    storage, body = header["DATA"][0].lower(), stream.read()

    if storage == "ascii":
        columns = [sum(repeats[:i]) for i in wanted]
        points: Floats = np.loadtxt(io.BytesIO(body), usecols=columns, ndmin=2)
        if len(points) != count:
            raise ValueError(f"it has {len(points):,} points, but its header says {count:,}")
        return points
    if storage == "binary_compressed":
        body = _expanded(body[8 : 8 + int.from_bytes(body[:4], "little")])
    elif storage != "binary":
        raise ValueError(f"DATA {storage} is none of ascii, binary and binary_compressed")
    if len(body) < count * record.itemsize:
        raise ValueError(f"it ends before the {count:,} points that its header promises")
    if storage == "binary":
        fields = [np.frombuffer(body, record, count)[f"f{i}"] for i in wanted]
    else:  # one field after another
        starts = np.cumsum([0, *(count * record[i].itemsize for i in range(len(names)))])
        fields = [np.frombuffer(body, record[i], count, starts[i]) for i in wanted]
    return np.column_stack(fields).astype(float)


def _expanded(packed: bytes) -> bytes:
    """LZF: each control byte starts a run of plain bytes, or a copy of some that came before."""
    plain, at = bytearray(), 0
    while at < len(packed):
        control = packed[at]
        if control < 32:
            plain += packed[at + 1 : at + control + 2]
            at += control + 2
            continue
        length = (control >> 5) + 2
        if length == 9:
            at += 1
            length += packed[at]
        back = ((control & 31) << 8) + packed[at + 1] + 1
        if back > len(plain):
            raise ValueError("its compressed points are damaged")
        source = plain[-back : length - back if length < back else None]
        plain += (source * -(-length // back))[:length]
        at += 2
    return bytes(plain)
