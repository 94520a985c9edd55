# Three aeroplanes search a bay-shaped moor for a missing walker, round a quarry that is closed to
# them, in a breeze.
version: 1
name: moor search
airspace: {floor: 60, ceiling: 150}
forecast: {velocity: [3, 1, 0], gust: 0.5}
vehicles:
  - {id: kite, start: {position: [-300, 0, 100], heading: 90}, speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40, camera: {tilt: 90, fov: 70}}
  - {id: merlin, start: {position: [-300, 100, 100], heading: 90}, speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40, camera: {tilt: 90, fov: 70}}
  - {id: osprey, start: {position: [-300, 200, 100], heading: 90}, speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40, camera: {gimbal: true, fov: 70}}
obstacles:
  - {id: quarry, polygon: [[650, 180], [950, 140], [1040, 380], [850, 480], [680, 400]]}
  - {id: mast, cylinder: {center: [250, 900], radius: 10}, top: 120}
search:
  - id: moor
    area: [[0, 0], [1800, -100], [1900, 1200], [1300, 1250], [1200, 700], [650, 720], [550, 1300], [-50, 1200]]
    required: true
simulation:
  wind: {velocity: [3, 1, 0], gust: 0.5}
  noise: {position: 0.5, attitude: 0.2}
