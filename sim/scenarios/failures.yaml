# Three aeroplanes carry on over a bad radio, while their processes are killed and one drops out.
version: 1
name: failures
airspace: {floor: 60, ceiling: 120}

vehicles:
  - &wing
    id: north
    start: {position: [0, 400, 80], heading: 90}
    end: {position: [2600, 400, 80], heading: 90}
    speed: {min: 15, cruise: 20, max: 25}
    turn_radius: 40
    camera: {tilt: 5, fov: 80, range: 500}
  - {<<: *wing, id: middle, start: {position: [0, 0, 80], heading: 90}, end: {position: [2600, 0, 80], heading: 90}}
  - {<<: *wing, id: south, start: {position: [0, -400, 80], heading: 90}, end: {position: [2600, -400, 80], heading: 90}}

targets:
  - {id: n1, position: [500, 400, 0], decay: 0.001}
  - {id: n2, position: [2100, 400, 0], decay: 0.001}
  - {id: m1, position: [1500, 0, 0], decay: 0.001}
  - {id: s1, position: [700, -400, 0], decay: 0.001}
  - {id: s2, position: [2000, -400, 0], decay: 0.001}

simulation:
  noise: {position: 0.5, attitude: 0.2}
  hidden:
    - {id: mast, cylinder: {center: [1500, 405], radius: 15}, top: 200}
  events:
    - {at: 5, until: 120, link: {loss: 0.3, delay: 0.3}}
    - {at: 15, lose: middle}
    - {at: 30, add_target: {id: late, position: [1800, -250, 0], value: 5}}
    - {at: 30.5, kill: agent, vehicle: south}
    - {at: 38, kill: coordinator}
    - {at: 42, kill: perception, vehicle: north}
    - {at: 45, until: 85, link: {loss: 1, vehicles: [north]}} # it meets the mast alone
