# The paper's scenario 2: an even load.
operators:
  alpha: {drones: 250}
  beta: {drones: 250}
  gamma: {drones: 250}
