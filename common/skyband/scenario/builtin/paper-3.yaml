# The paper's scenario 3: a crowded sky.
operators:
  alpha: {drones: 400}
  beta: {drones: 550}
  gamma: {drones: 700}
