# The paper's terrestrial baseline: two macro stations, and so no use of the unlicensed band.
auction: {mechanism: none}
defaults:
  strategy: max-sinr
  drones: 60
  macro_stations: [[-500, 0, 25], [500, 0, 25]]
  uav_stations: 0
