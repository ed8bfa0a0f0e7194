"""What the oracle knows for a whole run, and how it scores a plan. It runs no user's code."""

from dataclasses import replace
from zlib import crc32

from skyband.market.auction import Fault
from skyband.market.terms import Award, Terms
from skyband.propagation.draws import derive_seed
from skyband.radio.channel import Channel
from skyband.radio.plan import Plan
from skyband.results.operator import OperatorResult
from skyband.scenario.schema import Scenario
from skyband.units import to_ticks
from skyband.world.state import OperatorState, State
from skyband.world.world import World


class Oracle:
    """A scenario's world for each operator. It holds no state: each call is handed one."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.worlds = {name: World(scenario, name) for name in scenario.operators}
        self.settings = {name: scenario.operator(name).strategy_settings() for name in self.worlds}
        self._base_prices = {name: to_ticks(own.base_price) for name, own in self.settings.items()}

    def terms(self, state: State) -> Terms:
        """The terms of the sale in the slot that follows `state`."""
        seed = derive_seed(self.scenario.seed, "mechanism", state.slot)
        budgets = {n: own.budget(state.slot, state.operators[n]) for n, own in self.worlds.items()}
        balances = {name: budget.balance for name, budget in budgets.items() if budget}
        settings = self.scenario.auction
        last_price_ticks = state.price_ticks if settings.warm_start else None
        return Terms(settings, self._base_prices, seed, balances, last_price_ticks)

    def score(
        self,
        name: str,
        channel: Channel,
        state: OperatorState,
        decision: Plan | Fault,
        award: Award,
        implementation: str | None,
    ) -> tuple[OperatorResult, OperatorState]:
        """Play a checked plan on the true channel.

        An operator with a fault serves nobody, and keeps its memory.
        """
        stations, drones = channel.stations, channel.drones
        if isinstance(decision, Plan):
            plan, fault = decision, None
        else:
            plan, fault = Plan.silent(len(stations), len(drones)), decision
        service, after = self.worlds[name].play(channel, state, plan, award.payment)
        result = OperatorResult(
            name=name,
            implementation=implementation,
            fault=fault,
            award=award,
            stations=stations,
            drones=drones,
            plan=plan,
            floor_mbps=channel.floor_mbps,
            slot_s=channel.slot_s,
            channel=channel,
            memory_crc32=crc32(channel.memory),
            **service.rates._asdict(),
            moves=service.moves,
            power_w=service.power_w,
            delivery=service.delivery,
            exposure=service.exposure,
            balance=after.balance,
        )
        return result, replace(after, memory=state.memory) if fault else after
