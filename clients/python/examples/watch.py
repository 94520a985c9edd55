"""Prints what the simulated cameras detect, and changes nothing.

Usage: watch.py ENDPOINT
"""

import sys

from skein_detector import Link, LinkError


def watch(endpoint: str) -> None:
    """Serves one mission."""
    with Link(endpoint) as link:
        for frame in link.frames():
            for outline in frame.outlines:
                print(
                    f"{frame.time:6.1f} s  {frame.vehicle.id}  camera {frame.message.camera}"
                    f"  x from {outline.left.x:.0f} to {outline.right.x:.0f}"
                )
    print("The mission is over.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        watch(sys.argv[1])
    except (LinkError, ValueError) as error:
        sys.exit(f"watch.py: {error}")
