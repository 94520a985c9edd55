# Three real vehicles whose routes cross. docs/deployment.md flies it with posing autopilots,
# whose limits these are.
name: rehearsal
origin: {lat: 47.4, lon: 8.5, alt: 490}
airspace: {floor: 30, ceiling: 130, separation: 30}
vehicles:
  - id: plane
    real: true
    start: {position: [-300, 0, 80]}
    end: {position: [330, 0, 80]}
    route: [barn, bridge]
    speed: {min: 14, cruise: 20, max: 26}
    turn_radius: 50
    climb_angle: 15
    acceleration: 3
    uncertainty: &calm {position: 0.5, attitude: 1, gust: 0.3, wind: 1}
  - &rotor
    id: copter
    real: true
    start: {position: [0, -150, 80]}
    end: {position: [0, 170, 80]}
    speed: {min: 0, cruise: 10, max: 15}
    turn_radius: 0
    acceleration: 5
    uncertainty: *calm
  - <<: *rotor
    id: px4
    start: {position: [120, 100, 80]}
    end: {position: [-90, -90, 80]}
targets:
  - {id: barn, position: [-120, 0, 0], radius: 30, required: true}
  - {id: bridge, position: [180, 0, 0], radius: 30, required: true}
  - {id: pond, position: [0, -90, 0], radius: 25, required: true}
  - {id: mill, position: [0, 120, 0], radius: 25, required: true}
  - {id: gate, position: [70, 60, 0], radius: 25, required: true}
  - {id: well, position: [-60, -60, 0], radius: 25, required: true}
