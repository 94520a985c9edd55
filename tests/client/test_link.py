"""The link to an outside detector: the real programs at one end, and the client at the other."""

import json
import math
import socket
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import detector_pb2 as messages
from skein_detector import Box, Frame, Link, LinkError, Outline

EXAMPLES = Path(__file__).parents[2] / "clients/python/examples"
BALL = (400.0, 150.0, 90.0)  # m
SOME_BOX = Box(left=10, top=10, right=20, bottom=20)
CALIBRATION: dict[str, Any] = {
    "image_width": 1280,
    "image_height": 720,
    "camera_matrix": {"rows": 3, "cols": 3, "data": [700, 0, 620, 0, 720, 380, 0, 0, 1]},
}
LENSES: dict[str, dict[str, Any]] = {
    "ideal": {},
    "barrel": {
        "distortion_model": "plumb_bob",
        "distortion_coefficients": {"rows": 1, "cols": 5, "data": [-0.3, 0.1, 0.01, -0.02, 0]},
    },
    "fisheye": {
        "distortion_model": "equidistant",
        "distortion_coefficients": {"rows": 1, "cols": 4, "data": [0.1, -0.05, 0, 0]},
    },
}


def scenario(detector: str | None, vehicles: int = 1) -> dict[str, Any]:
    """Ten seconds of flight, with a ball in sight."""
    fleet = [
        {
            "id": f"v{i}",
            "start": {"position": [0, -80 * i, 80], "heading": 90},
            "end": {"position": [200, -80 * i, 80], "heading": 90, "then": "exit"},
            "speed": 20,
            "turn_radius": 40,
            "camera": {"tilt": 5, "pan": -10, "pixel_noise": 0.1},
            **({"detector": detector} if detector else {}),
        }
        for i in range(vehicles)
    ]
    ball = {"id": "ball", "sphere": {"center": BALL, "radius": 8}}
    return {"vehicles": fleet, "simulation": {"hidden": [ball]}}


class LinkTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.endpoint = f"ipc://{self.folder}/detector.sock"

    def start(self, mission: dict[str, Any], out: str = "out") -> "subprocess.Popen[str]":
        path = self.folder / "mission.yaml"
        path.write_text(json.dumps(mission))
        command = ["skein", "run", str(path), "--out", str(self.folder / out), "--quiet"]
        return self.enterContext(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))

    def finish(self, skein: "subprocess.Popen[str]", status: int) -> str:
        errors = skein.communicate()[1]
        self.assertEqual(skein.returncode, status, errors)
        return errors

    def serve(self, act: Callable[[Frame], None], **camera: Any) -> tuple[messages.Tally, str]:
        """Flies a mission that must succeed. Returns the tally, and what Skein printed."""
        mission = scenario(self.endpoint)
        mission["vehicles"][0]["camera"].update(camera)
        with Link(self.endpoint) as link:
            skein = self.start(mission)
            for frame in link.frames(skein):
                act(frame)
        return link.vehicles["v0"].status.tally, self.finish(skein, 0)

    def refuse(self, act: Callable[[Frame], None], reason: str) -> None:
        """Both the user of Skein and the detector must be told why the run has failed."""
        with Link(self.endpoint) as link, self.assertRaises(LinkError) as caught:
            skein = self.start(scenario(self.endpoint))
            for frame in link.frames(skein):
                act(frame)
        self.assertIn(reason, str(caught.exception))
        self.assertIn(reason, self.finish(skein, 3))

    def test_watching_two_vehicles_changes_no_byte(self) -> None:
        self.finish(self.start(scenario(None, 2), "alone"), 0)
        skein = self.start(scenario("ipc://detector.sock", 2), "watched")
        watch = [sys.executable, "-B", str(EXAMPLES / "watch.py"), self.endpoint]
        printed = subprocess.run(watch, capture_output=True, text=True, check=True).stdout
        self.assertEqual(self.finish(skein, 0), "")

        for text in ("v0  camera 0", "v1  camera 0", "The mission is over."):
            self.assertIn(text, printed)
        self.assertGreater(len((self.folder / "alone/tracks.csv").read_text().splitlines()), 1)
        for name in ("trajectories.csv", "tracks.csv", "events.jsonl"):
            alone, watched = (self.folder / out / name for out in ("alone", "watched"))
            self.assertEqual(alone.read_bytes(), watched.read_bytes())

    def test_the_client_projects_as_the_simulator_does_over_tcp(self) -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.endpoint = f"tcp://localhost:{free.getsockname()[1]}"
        misses: list[float] = []

        def compare(frame: Frame) -> None:
            pixel = frame.pixel(*BALL)
            for seen in frame.outlines:
                if seen.left.cut or seen.right.cut or seen.top.cut or seen.bottom.cut:
                    continue
                middle = (seen.left.x + seen.right.x) / 2, (seen.top.y + seen.bottom.y) / 2
                misses.append(math.dist(pixel, middle) if pixel else math.inf)

        for name, lens in LENSES.items():
            with self.subTest(name):
                misses.clear()
                (self.folder / "lens.yaml").write_text(json.dumps(CALIBRATION | lens))
                self.serve(compare, **({"calibration": "lens.yaml"} if lens else {}))
                self.assertGreater(len(misses), 30)
                self.assertLess(max(misses), 1.5)

    def test_a_bad_answer_is_refused_by_its_field(self) -> None:
        def send(frame: Frame, message: messages.FromDetector) -> None:
            frame.vehicle.send(message)

        unfit = Box(left=math.nan, top=1, right=2, bottom=3)
        stale = messages.FromDetector(answer=messages.Answer(serial=7))
        cases: dict[str, Callable[[Frame], None]] = {
            "boxes[1]: left: expected": lambda f: f.answer(boxes=[SOME_BOX, unfit]),
            "boxes[0]: bottom: expected more": lambda f: f.answer(boxes=[Box(right=5)]),
            "outlines[0]: left: missing": lambda f: f.answer([Outline()]),
            "detections: expected at most 64": lambda f: f.answer(boxes=[SOME_BOX] * 65),
            "bytes, expected at most": lambda f: f.answer(boxes=[SOME_BOX] * 30000),
            "serial: expected 1, found 7": lambda f: send(f, stale),
            "kind: expected": lambda f: send(f, messages.FromDetector()),
        }
        for reason, act in cases.items():
            with self.subTest(reason):
                self.refuse(act, reason)

    def test_a_detector_that_dies_ends_the_run(self) -> None:
        with Link(self.endpoint, patience=0.2) as link:
            skein = self.start(scenario(self.endpoint))
            next(link.frames(skein))
        self.assertIn("no answer within 0.2 s", self.finish(skein, 3))

    def test_a_run_that_dies_ends_the_detector(self) -> None:
        with Link(self.endpoint) as link, self.assertRaisesRegex(LinkError, "has gone"):
            skein = self.start(scenario(self.endpoint))
            for _ in link.frames():
                skein.kill()

    def test_bad_images_are_counted_and_the_flight_goes_on(self) -> None:
        def push(frame: Frame) -> None:
            if frame.message.serial == 30:
                frame.vehicle.push(frame.time - 2)
                frame.vehicle.push(frame.time + 2)
                frame.vehicle.push(frame.time, camera=1)
                frame.vehicle.push(math.nan)
                frame.vehicle.push(frame.time - 0.25, boxes=[SOME_BOX])
            frame.discard()

        tally, errors = self.serve(push)
        self.assertEqual((tally.used, tally.late, tally.early, tally.malformed), (1, 1, 1, 2))
        self.assertIn("dropped 4 of its detector's 5 images", errors)

    def test_a_detector_out_of_lockstep_is_told_the_time_and_never_asked(self) -> None:
        with Link(self.endpoint, lockstep=False) as link:
            skein = self.start(scenario(self.endpoint))
            self.assertEqual(list(link.frames(skein)), [])
        self.finish(skein, 0)
        status = link.vehicles["v0"].status
        self.assertGreater(status.time, 0)
        self.assertAlmostEqual(link.vehicles["v0"].time_at(status.monotonic + 2), status.time + 2)

    def test_a_scenario_names_the_key_of_a_bad_detector(self) -> None:
        blind = scenario(self.endpoint)
        del blind["vehicles"][0]["camera"]
        for mission, reason in ((blind, "needs a 'camera'"), (scenario("nowhere"), "ipc://PATH")):
            with Link(self.endpoint) as link, self.assertRaisesRegex(LinkError, "status 2"):
                skein = self.start(mission)
                next(link.frames(skein))
            self.assertRegex(self.finish(skein, 2), f"detector.*{reason}")

    def test_the_client_replaces_no_file_and_says_if_it_cannot_listen(self) -> None:
        with self.assertRaisesRegex(LinkError, "cannot listen"):
            Link(f"ipc://{self.folder}/missing/detector.sock")
        (self.folder / "detector.sock").write_text("mine")
        with self.assertRaisesRegex(ValueError, "not a socket"):
            Link(self.endpoint)


if __name__ == "__main__":
    unittest.main()
