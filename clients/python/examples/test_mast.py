"""An integration test to copy: our detector reports a mast, and the aeroplane goes round it.

The simulator knows nothing of this mast. Put your own detector in place of `detect`.
"""

import csv
import math
import subprocess
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path

from skein_detector import Box, Frame, Link

MISSION = Path(__file__).with_name("mission.yaml")
MAST = (700.0, 0.0)  # m, on the straight path
RADIUS, HEIGHT = 15.0, 200.0  # m
CLEARANCE = 10.0  # m, the scenario's default

Pixel = tuple[float, float]


def crop(corners: list[Pixel], width: int, height: int) -> list[Pixel]:
    """The part of a convex polygon that is in the image."""
    for axis, sign, limit in ((0, -1, 0), (0, 1, width), (1, -1, 0), (1, 1, height)):
        kept = []
        for a, b in zip(corners, corners[1:] + corners[:1]):
            out_a, out_b = sign * a[axis] - limit, sign * b[axis] - limit
            if out_a <= 0:
                kept.append(a)
            if out_a * out_b < 0:
                share = out_a / (out_a - out_b)
                kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
        corners = kept
    return corners


def detect(frame: Frame) -> list[Box]:
    """The box that a detector would draw round the mast, if it is in sight."""
    x, y, _ = frame.position
    distance = math.dist((x, y), MAST)
    if not RADIUS < distance < frame.camera.range:
        return []

    # The foot and the head of the two lines where the mast's sides are grazed.
    facing, spread = math.atan2(y - MAST[1], x - MAST[0]), math.acos(RADIUS / distance)
    corners = []
    for side, z in ((-1, 0.0), (-1, HEIGHT), (1, HEIGHT), (1, 0.0)):
        angle = facing + side * spread
        pixel = frame.pixel(
            MAST[0] + RADIUS * math.cos(angle), MAST[1] + RADIUS * math.sin(angle), z
        )
        if pixel is None:
            return []
        corners.append(pixel)

    seen = crop(corners, frame.camera.width, frame.camera.height)
    if len(seen) < 3:
        return []
    across, down = zip(*seen)
    return [Box(left=min(across), top=min(down), right=max(across), bottom=max(down))]


def fly(serve: Callable[[Frame], None]) -> float:
    """Flies the mission, serving its frames. Returns the least distance from the mast's side."""
    with tempfile.TemporaryDirectory() as folder:
        # A socket of its own lets tests run side by side.
        endpoint = f"ipc://{folder}/detector.sock"
        command = ["skein", "run", str(MISSION), "--out", folder, "--quiet"]
        command += ["--set", f"vehicles.scout.detector={endpoint}"]
        with Link(endpoint) as link, subprocess.Popen(command) as skein:
            for frame in link.frames(skein):
                serve(frame)
        if skein.returncode != 0:
            raise subprocess.CalledProcessError(skein.returncode, command)

        with open(Path(folder, "trajectories.csv"), newline="") as file:
            path = [(float(row["x"]), float(row["y"])) for row in csv.DictReader(file)]
    return min(math.dist(point, MAST) for point in path) - RADIUS


class MastTest(unittest.TestCase):
    def test_it_flies_through_a_mast_that_nobody_reports(self) -> None:
        self.assertLess(fly(lambda frame: frame.answer(frame.outlines)), 0)

    def test_it_goes_round_the_mast_that_we_report(self) -> None:
        gap = fly(lambda frame: frame.answer(frame.outlines, detect(frame)))
        self.assertGreater(gap, CLEARANCE)

    def test_it_goes_round_when_we_are_late_like_a_real_detector(self) -> None:
        backlog: list[tuple[float, list[Box]]] = []

        def serve(frame: Frame) -> None:
            backlog.append((frame.time, detect(frame)))
            if len(backlog) > 3:
                time, boxes = backlog.pop(0)
                frame.vehicle.push(time, boxes=boxes)
            frame.discard()

        self.assertGreater(fly(serve), CLEARANCE)


if __name__ == "__main__":
    unittest.main()
