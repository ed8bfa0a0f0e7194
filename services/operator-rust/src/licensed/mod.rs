//! Algorithm 1: matching, then the coalition game and power control in turn.
//!
//! To play a strategy of your own, replace the body of `algorithm1`.

mod coalition;
mod power;

use crate::radio::{Drone, Network, strongest};

/// Stands in for a rate of zero, whose logarithm would hide every other drone.
const SMALLEST_RATE: f64 = 1e-100;
const MOST_ITERATIONS: usize = 1_000;

#[derive(Default)]
pub struct LicensedPlan {
    pub psd_mw_per_mhz: Vec<f64>,
    /// This and the next two are for each drone.
    pub station: Vec<usize>,
    pub hz: Vec<i64>,
    /// The rate to count on. The book bids for the rest of the request.
    pub mbps: Vec<f64>,
    /// It comes back with the next slot's channel.
    pub memory: Vec<u8>,
}

/// `fairness` is the α of the utility: 0 is the sum rate, and 1 the sum of log rates.
pub fn algorithm1(network: &Network, fairness: f64) -> LicensedPlan {
    // Close to 1, the power form loses its digits and the logarithm is its limit.
    let alpha = if fairness > 1.0 - 1e-6 { 1.0 } else { fairness };
    let drones = &network.drones;
    let mut level = vec![1.0; network.max_psd_mw_per_mhz.len()];
    let mut station: Vec<usize> = drones.iter().map(|drone| strongest(&drone.snr)).collect();
    for iteration in 0..MOST_ITERATIONS {
        let switched = coalition::play(drones, &level, &mut station, alpha);
        if iteration > 0 && !switched {
            break;
        }
        level = power::climb(drones, &level, &station, alpha);
    }
    with_equal_shares(network, &level, station)
}

/// Equation (9). A station's level is its PSD over its highest.
fn with_equal_shares(network: &Network, level: &[f64], station: Vec<usize>) -> LicensedPlan {
    let size = sizes(&station, level.len());
    let share_hz = |m: usize| network.licensed_hz / size[m] as i64;
    let rate = |(drone, &m): (&Drone, _)| {
        share_hz(m) as f64 * network.carried(drone.sinr(level, m)) / 1e6 * network.awake(drone, m)
    };
    LicensedPlan {
        psd_mw_per_mhz: network.psd_mw_per_mhz(level),
        hz: station.iter().map(|&m| share_hz(m)).collect(),
        mbps: network.drones.iter().zip(&station).map(rate).collect(),
        station,
        memory: Vec::new(),
    }
}

/// One drone's part of the objective.
fn utility(rate: f64, alpha: f64) -> f64 {
    if alpha == 1.0 { rate.max(SMALLEST_RATE).ln() } else { rate.powf(1.0 - alpha) / (1.0 - alpha) }
}

/// How many drones each station serves.
fn sizes(station: &[usize], stations: usize) -> Vec<usize> {
    let mut size = vec![0; stations];
    for &m in station {
        size[m] += 1;
    }
    size
}

#[cfg(test)]
mod tests;
