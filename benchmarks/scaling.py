"""How a slot's time and memory grow with drones and operators, and one very large operator."""

from dataclasses import replace
from functools import partial

from benchmarks.timing import against, peak_bytes, race, report
from skyband import Simulation, load_scenario
from skyband.engine.operator import Operator
from skyband.plugins.loader import Loader

DROPS = 8


def simulations(operators, drones, uav_stations=5, drops=DROPS):
    scenario = {
        "defaults": {"drones": drones, "uav_stations": uav_stations},
        "operators": {f"operator-{index}": {} for index in range(operators)},
    }
    return [Simulation(load_scenario(scenario, {"seed": seed})) for seed in range(drops)]


def play(drops):
    for drop in drops:
        drop.copy().step()


def hotspots(times=1, slot=0):
    """Each drop is 20 slots past `slot`, so that its queues have filled."""
    groups = load_scenario("hotspots").defaults.drones
    counts = {f"defaults.drones.{name}.count": times * own.count for name, own in groups.items()}
    drops = []
    for seed in range(DROPS):
        simulation = Simulation(load_scenario("hotspots", counts | {"seed": seed, "slots": 10**6}))
        simulation.state = replace(simulation.state, slot=slot)
        for _ in range(20):
            simulation.step()
        drops.append(simulation)
    return drops


def late_slot():
    rivals = (partial(play, hotspots(slot=slot)) for slot in (100_000, 100))
    late, early = (seconds / DROPS for seconds in race(*rivals, laps=9))
    what = "Slot 100,000 of hotspots against slot 100"
    report(what, late / early, "times the time", at_most=1.1, detail=against(late, early))


def grow(what, large, small=None):
    """By default against `paper-2`: three operators with 250 drones each."""
    rivals = partial(play, large), partial(play, small or simulations(3, 250))
    more, usual = (seconds / DROPS for seconds in race(*rivals, laps=3))
    report(what, more / usual, "times the time", at_most=12, detail=against(more, usual))
    more, usual = map(peak_bytes, rivals)
    detail = f"{more / 1e6:.2f} MB against {usual / 1e6:.2f} MB"
    report(what, more / usual, "times the memory", at_most=12, detail=detail)


def one_large_operator():
    """Ten of these share two cores in a networked slot of 2 s."""
    drops = simulations(1, 10_000, uav_stations=49, drops=3)
    channels = [each.observe()["operator-0"] for each in drops]
    operator = Operator(drops[0].settings["operator-0"], Loader())

    def decide():
        for channel in channels:
            operator.begin(channel)

    deciding, whole = (
        1e3 * each / len(drops) for each in race(decide, partial(play, drops), laps=3)
    )
    report(
        "One operator's decisions for 50 stations and 10,000 drones",
        deciding,
        "ms",
        at_most=200,
        detail=f"{whole:.0f} ms with its channel and its score",
    )


def main():
    grow("10 times the drones", simulations(3, 2_500))
    grow("10 times the operators", simulations(30, 250))
    grow("10 times the drones of hotspots", hotspots(10), hotspots())
    late_slot()
    one_large_operator()


if __name__ == "__main__":
    main()
