# The morning after a storm, four aeroplanes and a multirotor look over an invented town.
#
#   skein run sim/scenarios/town.yaml --out out/town
#
# Three things to watch in out/town/report.html:
#   - Assignment: no target names a vehicle. Skein decides who goes where, and in which order.
#   - Deconfliction: the aeroplanes cross the town from opposite sides, in a thin layer of air.
#     Each on its own best path, heron and kite would pass too close, in opposite directions.
#   - A pop-up: a crane is on no map. The cameras find it, and those in its way plan again.
#
# Units are metres, seconds and degrees. x is east, y north and z up. docs/scenario.md has every key.
version: 1
name: A town after a storm
seed: 1
origin: {lat: 47, lon: 8} # places town.geojson, which is in latitude and longitude

airspace:
  floor: 45 # above the houses, but not above the church and the towers
  ceiling: 65
  separation: 30 # between vehicles
  clearance: 10 # from obstacles

obstacles:
  - {file: town.geojson, height: height}

# Known traffic. Each point of the path is [time, x, y, z].
traffic:
  - id: ambulance helicopter
    radius: 60
    path: [[10, 120, 450, 70], [28, 60, 0, 70], [46, 40, -450, 70]]

vehicles:
  # The aeroplanes cannot stop. Each leaves on the far side of the town, by a deadline.
  - &aeroplane
    id: heron
    start: {position: [-760, 130, 55], heading: 90}
    end: {position: [720, -330, 55], heading: 90, by: 150, then: exit}
    speed: {min: 15, cruise: 20, max: 25}
    turn_radius: 40
    camera: {tilt: 5, fov: 80, range: 500}
  - <<: *aeroplane
    id: kite
    start: {position: [720, 220, 55], heading: 270}
    end: {position: [-720, -30, 55], heading: 270, by: 150, then: exit}
  - <<: *aeroplane
    id: osprey
    start: {position: [-720, -240, 55], heading: 90}
    end: {position: [720, 120, 55], heading: 90, by: 150, then: exit}
  - <<: *aeroplane
    id: tern
    start: {position: [720, -160, 55], heading: 270}
    end: {position: [-720, -370, 55], heading: 270, by: 150, then: exit}

  # The multirotor turns on the spot. When it is done, it hovers at its end.
  - id: wren
    start: {position: [500, -10, 50]}
    end: {position: [230, -20, 50], by: 150}
    speed: {min: 0, cruise: 9, max: 12}
    turn_radius: 0

# A visit is a pass within `radius`. It earns value * exp(-decay * time), so the urgent come first.
targets:
  - {id: school, position: [-330, 170, 0], value: 100, decay: 0.004, radius: 15}
  - {id: market, position: [-130, 85, 0], value: 60, decay: 0.002, radius: 15}
  - {id: care home, position: [-60, 290, 0], value: 90, decay: 0.004, radius: 15}
  - {id: depot, position: [-460, -270, 0], value: 40, decay: 0.002, radius: 15}
  - {id: substation, position: [-120, -290, 0], value: 80, decay: 0.004, radius: 15}
  - {id: library, position: [-250, -90, 0], value: 30, decay: 0.002, radius: 15}
  - {id: sports hall, position: [500, -130, 0], value: 50, decay: 0.002, radius: 15}
  - {id: clinic, position: [400, 40, 0], value: 70, decay: 0.004, radius: 15}
  # These are wanted at an exact time, or within a window.
  - {id: station, position: [290, -260, 0], value: 80, at: 32, radius: 15, required: true}
  - {id: car park, position: [380, 290, 0], value: 50, at: 24, radius: 15}
  - {id: town hall, position: [170, 140, 0], value: 60, window: [42, 60], radius: 15}
  - {id: allotments, position: [-520, 20, 0], value: 30, window: [70, 100], radius: 15}

# The wind that the planners are told of.
forecast: {velocity: [2, 1, 0], gust: 0.3}

# The truth, which only the simulator knows.
simulation:
  wind: {velocity: [2, 1, 0], gust: 0.3}
  noise: {position: 0.5, attitude: 0.2} # of each vehicle's navigation
  detection: {probability: 0.9, clutter: 0.5} # cameras miss things, and see some that are not there
  hidden:
    - {id: crane, cylinder: {center: [-480, 150], radius: 15}, top: 120}
