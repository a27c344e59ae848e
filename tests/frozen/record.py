#!/usr/bin/python3
"""Usage: record.py BIN_FOLDER NEW_FOLDER

Records the fixtures of a format version with the programs of that version. It is run once, when
the version is frozen. Its requests are written from docs/protocol.md, and share no code with Overfly.
"""

import math
import random
import socket
import sqlite3
import struct
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image

BIN, OUT = (Path(argument).resolve() for argument in sys.argv[1:])
HELLO = b"OVFL\x01"
FETCH, RESUME, CANCEL, OPEN, LIST, PING = range(6)
IMAGERY, HEIGHTS, CALIBRATION, CODEBOOK, PAGE = range(5)
TOKEN = "frozen"


def run(*command, given=None):
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, input=given, stdout=subprocess.PIPE, text=True).stdout


def write_rasters(width, height, west, north, covered):
    """Rows of trees on shaded fields, at 1 m, over hills with a hole, at 8 m."""
    noise = random.Random(1)
    image = Image.new("RGBA", (width, height))
    for y in range(height):
        for x in range(width):
            tree = math.sin(x / 2.1 + y / 9) * math.sin(y / 2.1 - x / 9)
            light = 40 * math.sin(x / 23) * math.cos(y / 17) + 35 * tree + noise.gauss(0, 2)
            colour = (int(110 + light), int(130 + 0.7 * light), int(90 + 25 * math.sin(y / 11)), 255)
            image.putpixel((x, y), colour if covered(x, y) else (0, 0, 0, 0))
    image.save("ortho.png")
    Path("ortho.wld").write_text(f"1\n0\n0\n-1\n{west + 0.5}\n{north - 0.5}\n")

    def height_m(x, y):
        hole = 1 <= x <= 3 and 1 <= y <= 2
        return "-9999" if hole else f"{700 + 9 * math.sin(x / 3) * math.cos(y / 4) + x / 9:.2f}"

    rows = (" ".join(height_m(x, y) for x in range(width // 8)) for y in range(height // 8))
    Path("dem.asc").write_text(
        f"ncols {width // 8}\nnrows {height // 8}\nxllcorner {west}\nyllcorner {north - height}\n"
        "cellsize 8\nNODATA_value -9999\n" + "\n".join(rows) + "\n"
    )


def record_dataset(name, size, corner, covered, crs, camera, *flags):
    write_rasters(*size, *corner, covered)
    file, folder = OUT / f"{name}.overfly", OUT / name
    folder.mkdir()
    run(BIN / "overfly-data", "bake", "--imagery", "ortho.png", "--imagery-crs", crs, "--dem",
        "dem.asc", "--dem-crs", crs, "--fill-voids", 0, "--title", f"Frozen {name}", "--codebooks",
        *flags, "-o", file)

    # The first two lie in the heights' hole and in the imagery's last column.
    places, chance = [(20, 16), (size[0] - 1, 1)], random.Random(2)
    while len(places) < 80:
        x, y = chance.randrange(size[0]), chance.randrange(size[1])
        if covered(x, y) or chance.random() < 0.01:
            places.append((x, y))
    points = [f"{corner[0] + x + 0.5} {corner[1] - y - 0.5}" for x, y in places]
    for form in ("heights", "jpeg2000", "codebook", "codebook-corrected"):
        what = ("--dem", "out.tif") if form == "heights" else ("--imagery", "out.tif", "--textures", form)
        run(BIN / "overfly-data", "export", file, *what)
        values = run("gdallocationinfo", "-valonly", "-geoloc", "out.tif", given="\n".join(points)).split()
        bands = len(values) // len(points)
        lines = (" ".join([at, *values[i * bands : (i + 1) * bands]]) for i, at in enumerate(points))
        (folder / f"{form}.txt").write_text("\n".join(lines) + "\n")
        Path("out.tif").unlink()

    (folder / "camera.txt").write_text(camera + "\n")
    run(BIN / "overfly", file, "--plain", "--size", "64x48", "--camera", camera, "--gpu-format",
        "rgba", "--screenshot", folder / "view.png")


def varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def text(value):
    return varint(len(value)) + value.encode()


def frame(kind, body=b""):
    return varint(8 * len(body) + kind) + body


def opening(name, token="", most=2**64 - 1, generation=b""):
    return HELLO + frame(OPEN, text(name) + text(token) + varint(most) + generation)


def parts(kind, tier, x, y, first, count, mode=0, held=b""):
    place = b"".join(varint(2 * value if value >= 0 else -2 * value - 1) for value in (x, y))
    return bytes([kind, tier]) + place + varint(first) + varint(4 * count + mode) + held


def record_exchange(port, name, *turns):
    """Each turn is a remark, the bytes to send, and the count of frames to wait for."""
    lines = []
    with socket.create_connection(("127.0.0.1", port), timeout=60) as connection:
        stream = connection.makefile("rb")
        for remark, message, answers in turns:
            connection.sendall(message)
            lines += [f"# {remark}", f"client {message.hex()}"]
            for _ in range(answers):
                head = stream.read(1)
                while head[-1] > 127:
                    head += stream.read(1)
                size = sum((byte & 127) << 7 * i for i, byte in enumerate(head)) // 8
                lines.append(f"server {(head + stream.read(size)).hex()}")
    (OUT / "exchanges" / f"{name}.txt").write_text("\n".join(lines) + "\n")


def record_exchanges(port):
    database = sqlite3.connect(OUT / "valley.overfly")
    (generation,) = database.execute("SELECT value FROM properties WHERE name = 'generation'").fetchone()
    (root_hash,) = database.execute("SELECT hash FROM tiles WHERE kind = 0 AND tier = 1").fetchone()
    root, corner = (IMAGERY, 1, 0, 0), (IMAGERY, 0, 0, 0)
    (OUT / "exchanges").mkdir()
    record_exchange(
        port, "flight",
        ("open", opening("valley"), 1),
        ("both roots", frame(FETCH, parts(*root, 0, 3) + parts(HEIGHTS, 0, 0, 0, 0, 2)), 1),
        ("chunks", frame(FETCH, parts(*corner, 0, 1) + parts(*corner, 8, 3)), 1),
        ("a codebook and a page", frame(FETCH, parts(CODEBOOK, 0, 2, 0, 0, 5) + parts(PAGE, 0, 0, 0, 0, 1)), 1),
        ("the calibration", frame(FETCH, parts(CALIBRATION, 0, 0, 0, 0, 1)), 1),
        ("no such tile", frame(FETCH, parts(IMAGERY, 0, -1, 300, 0, 1)), 1),
    )
    record_exchange(
        port, "revisit",
        ("open a known generation", opening("valley", most=100, generation=generation), 1),
        ("ping, then a hash with its part", frame(PING) + frame(FETCH, parts(*root, 0, 1, 1)), 1),
        ("the hash is the one held", frame(FETCH, parts(*root, 0, 2, 2, struct.pack("<q", root_hash))), 1),
        ("another is held", frame(FETCH, parts(*root, 0, 2, 2, bytes(8))), 1),
        ("resume after 9 bytes", frame(RESUME, varint(9) + parts(*root, 0, 2)), 1),
        ("cancelled in time", frame(FETCH, parts(*corner, 1, 1)) + frame(CANCEL, varint(4)), 1),
    )
    record_exchange(port, "guarded", ("open with a token", opening("flat", TOKEN), 1))
    record_exchange(port, "catalogue", ("list with a token", HELLO + frame(LIST, text(TOKEN)), 1))
    record_exchange(port, "denied", ("open with no token", opening("flat"), 1))
    record_exchange(port, "not-found", ("open an unknown name", opening("absent"), 1))
    record_exchange(port, "over-budget", ("open within 20 bytes", opening("valley", most=20), 1))
    record_exchange(port, "version", ("a hello of version 0", b"OVFL\x00", 1))


def record():
    # Three patches of imagery, in three tiles, make a second tier of few bytes.
    record_dataset(
        "valley", (1088, 144), (500_000, 5_200_000),
        lambda x, y: (x < 144 and x + y > 24) or (512 <= x < 608 and y < 96) or (x >= 1056 and y < 32),
        "EPSG:32632", "9.00105,46.95282,770,0,-90",
        "--quality", 34, "--codebook-base", "none", "--codebook-bits", 1.5, "--reuse-threshold", 0,
    )
    run(BIN / "overfly", OUT / "valley.overfly", "--calibrate")
    record_dataset("flat", (80, 80), (0, 0), lambda x, y: True, "local", "48,-50,745,0,-90", "--lossless")

    Path("tokens").write_text(TOKEN)
    command = [BIN / "overfly-server", OUT, "--listen", "127.0.0.1:0", "--token-file", "flat=tokens"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = int(server.stdout.readline().rpartition(":")[2])
            record_exchanges(port)
            address = f"overfly://127.0.0.1:{port}/valley"
            for textures in ("jpeg2000", "codebook-corrected"):
                run(BIN / "overfly", address, "--cache-dir", OUT / "cache", "--fill-cache", "all",
                    "--textures", textures)
            (OUT / "cache" / "address.txt").write_text(address + "\n")
        finally:
            server.terminate()


if __name__ == "__main__":
    OUT.mkdir(parents=True, exist_ok=True)
    if any(OUT.glob("*.overfly")):
        sys.exit(f"{OUT} is frozen. Record a new version in a new folder.")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        record()
