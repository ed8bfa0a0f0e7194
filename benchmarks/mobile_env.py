"""13 stations and 30 drones, against one step of `mobile-env`'s large scenario.

First a slot that is optimised and auctioned, then a step of `Power-v0`. Both environments are
given random actions. Needs `skyband[bench]`.
"""

import gymnasium
import mobile_env  # noqa: F401  (it registers its scenarios)

import skyband.envs  # noqa: F401  (likewise)
from benchmarks.timing import against, race, report
from skyband import Simulation

STEPS = 50


def main():
    rival = gymnasium.make("mobile-large-central-v0").unwrapped
    rival.action_space.seed(0)
    actions = [rival.action_space.sample() for _ in range(STEPS)]
    operator = {"drones": len(rival.users), "uav_stations": len(rival.stations) - 1}
    start = Simulation({"operators": {"a": operator}})

    def play():
        simulation = start.copy()
        for _ in range(STEPS):
            simulation.step()

    def step():
        rival.reset(seed=0)
        for action in actions:
            rival.step(action)

    env = gymnasium.make("skyband/Power-v0", scenario=start.scenario)
    env.action_space.seed(0)
    powers = [env.action_space.sample() for _ in range(start.scenario.slots)]

    def episode():
        env.reset(seed=0)
        for action in powers:
            env.step(action)

    ours, learning, theirs, reset = race(play, episode, step, lambda: rival.reset(seed=0))
    ours, learning, theirs = ours / STEPS, learning / len(powers), (theirs - reset) / STEPS
    what = f"A slot with {len(rival.stations)} stations and {len(rival.users)} drones"
    detail = against(ours, theirs)
    report(f"{what} against mobile-env", theirs / ours, "times faster", at_least=15, detail=detail)
    detail = against(learning, theirs)
    report("A step of Power-v0", theirs / learning, "times faster", at_least=100, detail=detail)


if __name__ == "__main__":
    main()
