//! The stations' powers and each drone's station, chosen for the mean load.

use crate::radio::{Drone, Network, from_db, strongest};

/// The powers that a station may have, in dB below its highest.
const BACKOFFS_DB: [u8; 12] = [0, 3, 6, 9, 12, 15, 18, 21, 24, 30, 36, 60];
/// A handover pauses a link, so a drone moves only to a station that is this much louder.
const HYSTERESIS_DB: f64 = 6.0;
/// A new power must cut the cost to this share, or noise in the reports would keep changing it.
const WORTH_CHANGING: f64 = 0.9;
/// A link that carries nothing counts as this efficient, so that it cannot hide all the others.
const LEAST_BPS_PER_HZ: f64 = 0.02;

/// Each station's PSD over its highest.
pub fn levels(backoff_db: &[u8]) -> Vec<f64> {
    backoff_db.iter().map(|&db| from_db(-f64::from(db))).collect()
}

/// Each drone's station: the loudest, with a head start for its last one.
pub fn associate(network: &Network, level: &[f64]) -> Vec<usize> {
    let choose = |drone: &Drone| {
        let mut heard: Vec<f64> = level.iter().zip(&drone.snr).map(|(l, snr)| l * snr).collect();
        if let Some(last) = drone.last_station {
            heard[last] *= from_db(HYSTERESIS_DB);
        }
        strongest(&heard)
    };
    network.drones.iter().map(choose).collect()
}

/// One step of a local search. The stations take turns, one in each slot, to try every power.
pub fn tune_one_station(network: &Network, backoff_db: &mut [u8]) {
    let m = network.slot % backoff_db.len();
    let mut trial_db = backoff_db.to_vec();
    let mut to_beat = WORTH_CHANGING * cost(network, &levels(backoff_db));
    for db in BACKOFFS_DB {
        trial_db[m] = db;
        let cost = cost(network, &levels(&trial_db));
        if cost < to_beat {
            (backoff_db[m], to_beat) = (db, cost);
        }
    }
}

/// The sum over stations of the squared MHz that their drones' mean rates need.
/// Squaring favours an even load.
fn cost(network: &Network, level: &[f64]) -> f64 {
    let mut load_mhz = vec![0.0; level.len()];
    for (drone, m) in network.drones.iter().zip(associate(network, level)) {
        let efficiency = network.carried(drone.sinr(level, m) / from_db(super::MARGIN_DB));
        load_mhz[m] += drone.mean_mbps / efficiency.max(LEAST_BPS_PER_HZ);
    }
    load_mhz.iter().map(|mhz| mhz * mhz).sum()
}
