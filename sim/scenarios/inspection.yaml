# Two aeroplanes and a multirotor inspect a depot in a gusty wind that is not quite the forecast.
version: 1
name: depot inspection
airspace: {floor: 25, ceiling: 160, separation: 25, clearance: 10}
forecast: {velocity: [3, 1, 0]}

obstacles:
  - {id: hall, polygon: [[300, 200], [420, 200], [420, 260], [300, 260]], top: 35}
  - {id: tower, polygon: [[-20, 380], [20, 380], [20, 420], [-20, 420]], top: 90}
  - {id: chimney, cylinder: {center: [620, -120], radius: 8}, top: 120}

vehicles:
  - id: fixed # looks ahead and down, or out to the left
    start: {position: [-500, -200, 100], heading: 90}
    speed: {min: 14, cruise: 20, max: 27}
    turn_radius: 45
    cameras: [{tilt: 40, fov: 80}, {tilt: 25, pan: -90, fov: 80}]
  - id: gimbal
    start: {position: [1100, 300, 100], heading: 270}
    speed: {min: 14, cruise: 20, max: 27}
    turn_radius: 45
    camera: {gimbal: true}
  - id: rotor
    start: {position: [-100, 150, 50]}
    speed: {min: 0, cruise: 8, max: 14}
    turn_radius: 0
    acceleration: 4
    camera: {tilt: 15, fov: 80}

targets:
  - id: roof
    position: [360, 230, 35]
    required: true
    dwell: 2
    sensing: {range: [40, 200], incidence: 60}
  - id: wall # the south face of the tower
    position: [0, 380, 45]
    required: true
    dwell: 5
    sensing: {range: [20, 70], normal: [0, -1, 0], incidence: 45}
  - id: gate
    position: [0, -200, 0]
    required: true
    dwell: 1
    sensing: {range: [50, 250], incidence: 75, image_speed: 0.8}
  - id: tank # from two sides at once
    position: [400, -350, 0]
    required: true
    dwell: 1
    views: 2
    view_angle: 50
    sensing: {range: [50, 280], incidence: 75}
  - id: yard # for longer than a straight pass can give
    position: [800, 550, 0]
    required: true
    dwell: 25
    after: [roof]
    sensing: {range: [50, 260], incidence: 70}

simulation:
  wind: {velocity: [3.5, 0.5, 0], gust: 0.6}
  noise: {position: 0.5, attitude: 0.2}
