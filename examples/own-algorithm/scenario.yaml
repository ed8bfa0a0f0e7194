# beta plays the strategy and the bidder in own.py, against two operators that play the paper's.
name: own-algorithm
slots: 20
operators:
  alpha: {drones: 250}
  beta: {drones: 250, strategy: own.py:two_stations, bidding: own.py:on_a_budget}
  gamma: {drones: 250}
