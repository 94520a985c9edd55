"""A detector's end of the link to skein-perception. See docs/integration.md.

    with Link("ipc://detector.sock") as link:
        for frame in link.frames():
            frame.answer(frame.outlines, boxes=[Box(left=1, top=2, right=3, bottom=4)])
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from subprocess import Popen
from typing import Any

import zmq

import detector_pb2 as messages
from detector_pb2 import Box, Extreme, Outline, Swivel

__all__ = ["Box", "Extreme", "Frame", "Link", "LinkError", "Outline", "Swivel", "Vehicle"]

_LOCAL = re.compile(r"ipc://.+|tcp://(127(\.\d+){3}|\[::1\]|localhost):\d+")


def _series(x: float, *coefficients: float) -> float:
    return 1 + sum(k * math.pow(x, power) for power, k in enumerate(coefficients, 1))


class LinkError(Exception):
    """The link could not be made, or Skein refused a message or went away early."""


class Vehicle:
    """A vehicle that has connected."""

    def __init__(self, socket: zmq.Socket[bytes], route: bytes, id: str) -> None:
        self.id = id  # as in the scenario
        self.status = messages.Status()  # the latest: its time, cameras and tally
        self.finished = False  # it has said farewell, and the tally is final
        self._socket, self._route = socket, route

    def time_at(self, monotonic: float) -> float:
        """The mission's time at a reading of time.monotonic(), if it runs in real time."""
        return self.status.time + monotonic - self.status.monotonic

    def push(
        self,
        time: float,
        outlines: Iterable[Outline] = (),
        boxes: Iterable[Box] = (),
        camera: int = 0,
        gimbal: Swivel | None = None,
    ) -> None:
        """Sends what was found in the image taken at `time`, even if that is nothing."""
        found = messages.Detections(outlines=outlines, boxes=boxes)
        image = messages.Image(time=time, camera=camera, gimbal=gimbal, detections=found)
        self.send(messages.FromDetector(image=image))

    def send(self, message: messages.FromDetector) -> None:
        """Sends any message, with the version filled in. It never blocks."""
        message.version = messages.VERSION_CURRENT
        self._socket.send_multipart([self._route, message.SerializeToString()])


class Frame:
    """What a simulated camera took. The simulation waits until it is answered."""

    def __init__(self, vehicle: Vehicle, message: messages.Frame) -> None:
        self.vehicle = vehicle
        self.message = message  # with the attitude, the gimbal and the camera's index
        self.camera = vehicle.status.cameras[message.camera]
        self.time = message.time
        self.position = (message.position.x, message.position.y, message.position.z)
        self.outlines = list(message.outlines)  # the simulator's detections
        self.answered = False

    def pixel(self, x: float, y: float, z: float) -> tuple[float, float] | None:
        """Where a point appears, perhaps outside the image; None if the lens cannot see it."""
        ray = [to - at for to, at in zip((x, y, z), self.position)]
        axes = self.message.right, self.message.down, self.message.ahead
        u, v, depth = (ray[0] * a.x + ray[1] * a.y + ray[2] * a.z for a in axes)
        lens, off_axis = self.camera.lens, math.hypot(u, v)
        angle = math.atan2(off_axis, depth)
        if angle >= lens.limit:
            return None

        if lens.fisheye:
            radius = angle * _series(angle**2, *lens.distortion)
            u, v = (radius * part / (off_axis or 1) for part in (u, v))
        else:
            k1, k2, p1, p2, k3, k4, k5, k6 = lens.distortion
            u, v, r2 = u / depth, v / depth, (off_axis / depth) ** 2
            gain = _series(r2, k1, k2, k3) / _series(r2, k4, k5, k6) + 2 * (p2 * u + p1 * v)
            u, v = u * gain + p2 * r2, v * gain + p1 * r2
        return lens.cx + lens.fx * u + lens.skew * v, lens.cy + lens.fy * v

    def answer(self, outlines: Iterable[Outline] = (), boxes: Iterable[Box] = ()) -> None:
        """Gives the detections to use in place of the simulator's: at most 64."""
        self._answer(messages.Detections(outlines=outlines, boxes=boxes))

    def discard(self) -> None:
        """Answers that the frame is not to be used, as if it had not been taken."""
        self._answer(None)

    def _answer(self, detections: messages.Detections | None) -> None:
        if self.answered:
            raise LinkError(f"the frame at {self.time:g} s has been answered already")
        self.answered = True
        answer = messages.Answer(serial=self.message.serial, detections=detections)
        self.vehicle.send(messages.FromDetector(answer=answer))


class Link:
    """Listens for every vehicle of one mission whose `detector` is this endpoint.

    In `lockstep`, a simulation waits up to `patience` seconds for each frame's answer.
    Otherwise there are no frames, and the detector pushes images at its own pace.
    """

    def __init__(self, endpoint: str, lockstep: bool = True, patience: float = 10) -> None:
        if not _LOCAL.fullmatch(endpoint):
            raise ValueError(f"expected ipc://PATH or tcp://127.0.0.1:PORT, found {endpoint!r}")
        # ZeroMQ would replace whatever file is there.
        self._file = Path(endpoint[6:]) if re.match("ipc://[^@]", endpoint) else None
        if self._file and self._file.exists() and not self._file.is_socket():
            raise ValueError(f"{self._file} exists, and is not a socket")

        self.vehicles: dict[str, Vehicle] = {}  # by id
        self._terms = messages.Terms(lockstep=lockstep, patience=patience)
        self._departures = 0  # connections that have closed
        self._context = zmq.Context()
        self._socket: zmq.Socket[bytes] = self._context.socket(zmq.ROUTER)
        self._socket.setsockopt(zmq.IPV6, "://[" in endpoint)
        self._monitor = self._socket.get_monitor_socket(zmq.EVENT_DISCONNECTED)
        try:
            self._socket.bind(endpoint.replace("tcp://localhost", "tcp://127.0.0.1"))
        except zmq.ZMQError as error:
            self._context.destroy(linger=0)
            raise LinkError(f"cannot listen on {endpoint}: {error}") from error

    def __enter__(self) -> Link:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops listening, and removes the socket's file."""
        self._socket.disable_monitor()
        self._context.destroy(linger=100)
        if self._file:
            self._file.unlink(missing_ok=True)

    @property
    def over(self) -> bool:
        """Whether the mission is over."""
        return bool(self.vehicles) and all(v.finished for v in self.vehicles.values())

    def frames(self, skein: Popen[Any] | None = None) -> Iterator[Frame]:
        """Yields frames until the mission is over. One left unanswered is used as it is.

        It waits for a mission to start: for ever, or while the process `skein` runs.
        """
        while not self.over:
            status = skein.poll() if skein else None
            if frame := self.poll(0.1):
                yield frame
                if not frame.answered:
                    frame.answer(frame.outlines)
            elif status is not None and not self.vehicles:
                raise LinkError(f"skein exited with status {status}, and no mission was flown")

    def poll(self, seconds: float = 0) -> Frame | None:
        """Takes what has come, up to the next frame, after waiting this long for anything."""
        zmq.select([self._socket, self._monitor], [], [], seconds)

        # Count the departures first: by then their farewells, if any, can be read.
        while self._monitor.poll(0):
            self._monitor.recv_multipart()
            self._departures += 1
        while self._socket.poll(0):
            if frame := self._take(*self._socket.recv_multipart()):
                return frame
        if self._departures > sum(v.finished for v in self.vehicles.values()):
            raise LinkError("Skein has gone before the mission was over")
        return None

    def _take(self, route: bytes, data: bytes) -> Frame | None:
        message = messages.FromVehicle.FromString(data)
        if message.version != messages.VERSION_CURRENT:
            raise LinkError(f"Skein speaks version {message.version}, and this client does not")

        vehicle = self.vehicles.get(message.vehicle)
        if vehicle is None:
            vehicle = self.vehicles[message.vehicle] = Vehicle(self._socket, route, message.vehicle)
            vehicle.send(messages.FromDetector(terms=self._terms))

        if message.HasField("frame"):
            return Frame(vehicle, message.frame)
        if message.HasField("status"):
            vehicle.status = message.status
        if message.HasField("farewell"):
            vehicle.finished = True
            vehicle.status.tally.CopyFrom(message.farewell.tally)
            if message.farewell.failure:
                raise LinkError(f"vehicle {vehicle.id}: {message.farewell.failure}")
        return None
