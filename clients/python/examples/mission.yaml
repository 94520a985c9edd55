# One aeroplane flies east along y = 0. The simulator has one mast, well to the side of its path.
airspace: {floor: 60, ceiling: 120}
vehicles:
  - id: scout
    start: {position: [0, 0, 80], heading: 90}
    end: {position: [1200, 0, 80], heading: 90, then: exit}
    speed: {min: 15, cruise: 20, max: 25}
    turn_radius: 40
    camera: {tilt: 5, fov: 80, range: 500}
    detector: ipc://detector.sock # beside this file
simulation:
  hidden:
    - {id: aside, cylinder: {center: [400, 150], radius: 10}, top: 150}
