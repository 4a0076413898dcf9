"""Makes Sanger traces, and changes the tags of real ones."""

import math
import random
import struct

ENTRY = struct.Struct(">4sI2H4I")
SPACING = 8  # scans from one peak to the next


def abif(tags):
    """Return the bytes of an ABIF file. A tag's value is bytes, a str or a sequence of 16-bit numbers."""
    body, entries = b"", []
    for name, value in tags.items():
        if isinstance(value, str):
            kind, size, data = 18, 1, bytes([len(value)]) + value.encode()
        else:
            kind, size, data = (
                (2, 1, value) if isinstance(value, bytes) else (4, 2, struct.pack(f">{len(value)}h", *value))
            )
        place = int.from_bytes(data.ljust(4, b"\0"), "big") if len(data) <= 4 else 128 + len(body)
        entries.append(ENTRY.pack(name[:4].encode(), int(name[4:]), kind, size, len(data) // size, len(data), place, 0))
        body += data * (len(data) > 4)
    header = ENTRY.pack(b"tdir", 1, 1023, ENTRY.size, len(entries), ENTRY.size * len(entries), 128 + len(body), 0)
    return (b"ABIF\0\x65" + header).ljust(128, b"\0") + body + b"".join(entries)


def trace(name, bases, *, second="", share=0.5, qualities=None, seed=1):
    """Return the tags of a trace. A `second` template, which makes up this `share`, adds its peaks to the channels."""
    rng, peaks = random.Random(seed), [SPACING * (k + 1) for k in range(len(bases))]
    channels = {base: [rng.randint(0, 15) for _ in range(SPACING * (len(bases) + 2))] for base in "GATC"}
    for k, peak in enumerate(peaks):
        height, other = rng.randint(600, 1100), second[k : k + 1]
        for base, part in [(bases[k], 1 - share), (other, share)] if other else [(bases[k], 1)]:
            for scan in range(peak - SPACING, peak + SPACING) if base in channels else ():
                channels[base][scan] += round(height * part * math.exp(-(((scan - peak) / 2.9) ** 2)))
    signals = {f"DATA{number}": channels[base] for number, base in enumerate("GATC", 9)}
    calls = {"PBAS2": bases.encode(), "PCON2": bytes(qualities or [55] * len(bases)), "PLOC2": peaks}
    return {"SMPL1": name, "FWO_1": b"GATC", **calls, **signals}
