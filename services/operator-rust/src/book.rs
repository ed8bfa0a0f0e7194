//! The operator's side of Algorithm 2: its drones' demand pairs, its bids, and its award's split.

use std::cmp::Reverse;

use crate::licensed::LicensedPlan;
use crate::radio::{Network, strongest};
use crate::v1::{DemandCurve, Links};

const HZ_PER_MHZ: f64 = 1e6;
const TICKS_PER_CREDIT: f64 = 1e6;
const HIGHEST_PRICE_TICKS: i64 = 1_000_000_000_000;
const NO_STATION: i32 = -1;

pub struct Book {
    drones: usize,
    /// The drones that bid, in falling order of price.
    queue: Vec<Demand>,
    /// The hertz that the first 0, 1, 2, ... of the queue want together.
    running_hz: Vec<i64>,
}

struct Demand {
    drone: usize,
    station: usize,
    /// a_n: the most that it would pay.
    price_ticks: i64,
    /// de_n of equation (30).
    hz: i64,
}

impl Book {
    pub fn new(network: &Network, licensed: &LicensedPlan, base_price_ticks: i64) -> Self {
        let mut queue = Vec::new();
        for (n, drone) in network.drones.iter().enumerate() {
            let station = strongest(&drone.unlicensed_snr);
            let efficiency = network.carried(drone.unlicensed_snr[station]);
            let price = (drone.value * efficiency * TICKS_PER_CREDIT).floor() as i64;
            let lacking_mbps = drone.required_mbps - licensed.mbps[n];
            let hz = (lacking_mbps * HZ_PER_MHZ / efficiency).ceil() as i64;
            queue.push(Demand {
                drone: n,
                station,
                price_ticks: price.min(HIGHEST_PRICE_TICKS),
                hz: hz.min(network.unlicensed_hz),
            });
        }
        queue.retain(|demand| demand.hz > 0 && demand.price_ticks > base_price_ticks);
        // Under a capped curve most prices tie, and the smaller demand then goes first.
        let capped = matches!(network.link.model.as_str(), "attenuated" | "table");
        queue.sort_by_key(|each| (Reverse(each.price_ticks), capped.then_some(each.hz)));
        let mut running_hz = vec![0];
        for (before, demand) in queue.iter().enumerate() {
            running_hz.push(running_hz[before] + demand.hz);
        }
        let drones = network.drones.len();
        Self { drones, queue, running_hz }
    }

    /// Equation (33): the demand of the drones that would pay more than the price.
    pub fn bid(&self, price_ticks: i64) -> i64 {
        let willing = |demand: &Demand| demand.price_ticks > price_ticks;
        self.running_hz[self.queue.partition_point(willing)]
    }

    /// The bid at every price, for the HAP-AC to answer from.
    pub fn curve(&self) -> DemandCurve {
        let mut prices_ticks: Vec<_> = self.queue.iter().rev().map(|d| d.price_ticks).collect();
        prices_ticks.dedup();
        let hz = prices_ticks.iter().map(|price| self.bid(price - 1)).collect();
        DemandCurve { prices_ticks, hz }
    }

    pub fn largest_demand_hz(&self) -> i64 {
        self.queue.iter().map(|demand| demand.hz).max().unwrap_or(0)
    }

    /// Fills demands in the queue's order, the last in part, and spreads any surplus evenly.
    pub fn split(&self, award_hz: i64) -> Links {
        let mut links = Links { station: vec![NO_STATION; self.drones], hz: vec![0; self.drones] };
        let bidders = self.queue.len() as i64;
        let surplus = (award_hz - self.bid(0)).max(0);
        for (place, demand) in self.queue.iter().enumerate() {
            let filled = (award_hz - self.running_hz[place]).clamp(0, demand.hz);
            let hz = filled + surplus / bidders + i64::from((place as i64) < surplus % bidders);
            if hz > 0 {
                links.station[demand.drone] = demand.station as i32;
                links.hz[demand.drone] = hz;
            }
        }
        links
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::radio::tests::network;

    /// Each drone is its value, its efficiency at station 1, and the Mbit/s that it lacks.
    fn book(drones: &[(f64, f64, f64)], base_price_ticks: i64) -> Book {
        let mut network = network(2, drones.len(), 1);
        for (drone, &(value, efficiency, lacking)) in network.drones.iter_mut().zip(drones) {
            drone.value = value;
            drone.unlicensed_snr = vec![0.0, efficiency.exp2() - 1.0];
            drone.required_mbps = 5.0 + lacking;
        }
        let mbps = vec![5.0; drones.len()];
        let licensed = LicensedPlan { mbps, ..Default::default() };
        Book::new(&network, &licensed, base_price_ticks)
    }

    /// Prices of 2, 4, 4 and 8 credits, for demands of 0.5, 0.25, 1 and 0 MHz.
    const FOUR: [(f64, f64, f64); 4] =
        [(1.0, 2.0, 1.0), (1.0, 4.0, 1.0), (2.0, 2.0, 2.0), (1.0, 8.0, -1.0)];

    #[test]
    fn a_drone_bids_only_below_its_price() {
        let book = book(&FOUR, 0);
        let bids = [0, 1_999_999, 2_000_000, 3_999_999, 4_000_000].map(|price| book.bid(price));
        assert_eq!(bids, [1_750_000, 1_750_000, 1_250_000, 1_250_000, 0]);
        assert_eq!(book.largest_demand_hz(), 1_000_000);
    }

    #[test]
    fn the_curve_has_one_step_for_each_price() {
        let curve = book(&FOUR, 0).curve();
        assert_eq!(curve.prices_ticks, [2_000_000, 4_000_000]);
        assert_eq!(curve.hz, [1_750_000, 1_250_000]);
    }

    #[test]
    fn a_drone_at_the_base_price_neither_bids_nor_gets_any() {
        let book = book(&FOUR, 2_000_000);
        assert_eq!(book.bid(0), 1_250_000);
        assert_eq!(book.split(9_000_000).station, [-1, 1, 1, -1]);
    }

    #[test]
    fn demand_is_rounded_up_and_capped_and_nothing_is_bid_at_the_ceiling() {
        assert_eq!(book(&[(1.0, 3.0, 1.0)], 0).bid(0), 333_334);
        let greedy = book(&[(1e9, 2.0, 1e6)], 0);
        assert_eq!(greedy.bid(HIGHEST_PRICE_TICKS - 1), 20_000_000);
        assert_eq!(greedy.bid(HIGHEST_PRICE_TICKS), 0);
    }

    #[test]
    fn a_short_award_goes_to_the_best_drones_and_a_tie_to_the_first() {
        let links = book(&FOUR, 0).split(300_000);
        assert_eq!(links.hz, [0, 250_000, 50_000, 0]);
        assert_eq!(links.station, [-1, 1, 1, -1]);
    }

    #[test]
    fn a_surplus_is_spread_to_the_last_hertz() {
        let links = book(&FOUR, 0).split(1_750_000 + 32);
        assert_eq!(links.hz, [500_010, 250_011, 1_000_011, 0]);
    }

    #[test]
    fn a_drone_that_hears_no_uav_station_stays_out() {
        let book = book(&[(1.0, 0.0, 1.0)], 0);
        assert_eq!((book.bid(0), book.largest_demand_hz()), (0, 0));
        assert_eq!(book.split(1_000).station, [-1]);
    }
}
