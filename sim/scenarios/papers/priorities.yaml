# Gottlieb and Shima 2015, section 5.2. Published: exact in 58.1 s, greedy in 1.05 s.
# The geometry is ours: the paper's is not in its text.
version: 1
airspace: {floor: 0, ceiling: 0, clearance: 0, separation: 10}
mission: {assigner: greedy}
vehicles:
  - {id: v1, start: {position: [0, 0, 0], heading: 0}, speed: 1, turn_radius: 60, planner: vertex_exact}
  - {id: v2, start: {position: [600, 0, 0], heading: 0}, speed: 1, turn_radius: 60, planner: vertex_exact}
obstacles:
  - {id: o1, polygon: [[-60, 200], [120, 200], [120, 300], [-60, 300]]}
  - {id: o2, polygon: [[300, 350], [420, 350], [420, 520], [300, 520]]}
  - {id: o3, polygon: [[540, 180], [720, 180], [720, 260], [540, 260]]}
targets:
  - {id: t1, position: [50, 520, 0], radius: 1, value: 10000, decay: 0.001, required: true}
  - {id: t2, position: [250, 150, 0], radius: 1, value: 1000, decay: 0.001, required: true}
  - {id: t3, position: [620, 480, 0], radius: 1, value: 7000, decay: 0.001, required: true}
  - {id: t4, position: [380, 720, 0], radius: 1, value: 3000, decay: 0.001, required: true, window: [2000, 4000]}
