# The paper's scenario 1. Gamma has about half the credits that it would spend with no limit.
slots: 100
operators:
  alpha: {drones: 100}
  beta: {drones: 200}
  gamma: {drones: 300, budget: {credits: 4500}}
