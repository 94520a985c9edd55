# Two aircraft follow a boat. One must leave for its end, and a third breaks off its survey to
# relieve it.
name: boat
airspace: {floor: 60, ceiling: 150}
vehicles:
  - &wing
    id: side
    start: {position: [0, 0, 90], heading: 60}
    speed: {min: 15, cruise: 20, max: 25}
    turn_radius: 40
    camera: {pan: 90, tilt: 25, fov: 80}
  - <<: *wing
    id: brief
    start: {position: [0, 150, 120], heading: 60}
    end: {position: [0, 150, 120], by: 190, then: exit}
    camera: {gimbal: true, fov: 30}
  - <<: *wing
    id: relief
    start: {position: [-300, -600, 100], heading: 90}
    camera: {gimbal: true, fov: 30}
targets:
  - {id: buoy, position: [400, -600, 0], decay: 0.001}
  - {id: pier, position: [1000, -500, 0], decay: 0.001}
  - {id: wreck, position: [1900, -900, 0], decay: 0.001}
tracking:
  - {id: boat, cue: [420, 280, 0], from: 30, until: 200, vehicles: 2, comm_range: 600}
simulation:
  noise: {position: 0.5, attitude: 0.2}
  detection: {probability: 0.9, clutter: 0.5}
  movers:
    - id: boat
      path: [[0, 400, 300, 0], [40, 400, 300, 0], [60, 460, 310, 0], [100, 720, 380, 0],
             [130, 900, 330, 0], [150, 950, 280, 0], [165, 950, 280, 0], [210, 1000, 60, 0]]
