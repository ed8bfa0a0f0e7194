# The paper's scenario 1: an uneven load.
operators:
  alpha: {drones: 100}
  beta: {drones: 200}
  gamma: {drones: 300}
