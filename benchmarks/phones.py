"""Print the study of docs/cells.md: what drones cost the phones, and what wins it back.

The tilt was chosen among 4° to 12° on seeds 101 to 103, and these are others.
"""

import sys

import skyband

HEIGHTS = {f"{h:g} m": {"volume.z_m": [h, h]} for h in (1.5, 50, 100, 300)}
NETWORKS = {
    "As built": {},
    "Tilt of 12°": {"channel.tilt_deg": 12},
    "19 UAV stations": {"defaults.uav_stations": 19},
}
SHOWN = {"ground_delay_mean_s": 2, "ground_sinr_p50_db": 1, "aerial_delay_mean_s": 2}


def main(workers=None):
    result = skyband.sweep(
        "examples/phones-and-drones.yaml",
        {"height": HEIGHTS, "network": NETWORKS},
        drops=20,
        overrides={"seed": 1001, "slots": 200},
        warm_up_slots=100,
        out="build/phones",
        workers=workers,
    )
    means = result.means().set_index(["network", "height", "metric"]).sort_index()
    for network in NETWORKS:
        for height in HEIGHTS:
            own = means.loc[network, height]
            cells = [
                f"{own['mean'][name]:.{digits}f} ± {(own['high'] - own['mean'])[name]:.{digits}f}"
                for name, digits in SHOWN.items()
            ]
            cells += [
                f"{100 * (1 - own['mean'][f'{p}_on_time']):.1f}" for p in ("ground", "aerial")
            ]
            print(f"| {network} | {height} | {' | '.join(cells)} |")
    columns = ["height", "network", "difference", "low", "high"]
    print(result.differences(metrics="ground_delay_mean_s")[columns].to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
