# Would these drones have been served? The flights and the sites are made up.
#   skyband inspect examples/own-world/survey.csv
#   skyband run examples/own-world/scenario.yaml
name: own-world
slot_s: 1  # with no `slots`, the run lasts until the last track ends
channel:
  model: uma-av
  fading: rician
  antenna: three-sector
volume:
  z_m: [30, 150]
operators:
  north:
    macro_stations:
      file: sites.csv
      where: {network: north}
      radius_m: 2000
      height_m: 25
    uav_stations:
      file: relay.gpx
      ground_m: 4
    drones:
      survey: {file: survey.csv, required_mbps: 20, value: 3}
      parcels: {file: parcels.csv, required_mbps: 0.5}
      others: {count: 60, required_mbps: 5}
  south:
    macro_stations:
      file: sites.csv
      where: {network: south}
    uav_stations: 2
    drones: 80
    required_mbps: 4
