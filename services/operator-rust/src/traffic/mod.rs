//! The strategy for drones with queues of packets, as in the scenario `hotspots`.
//!
//! Powers and stations follow the mean load, and change slowly. Bandwidths follow the queues.
//! To play a strategy of your own, replace the body of `plan`.

mod cells;
mod memory;
mod shares;

use crate::licensed::LicensedPlan;
use crate::radio::Network;

/// Reports are old and noisy, so a link is planned as if its SINR were this much lower.
const MARGIN_DB: f64 = 3.0;

pub fn plan(network: &Network) -> LicensedPlan {
    let mut backoff_db = memory::read(&network.memory, network.max_psd_mw_per_mhz.len());
    cells::tune_one_station(network, &mut backoff_db);
    let mut level = cells::levels(&backoff_db);
    let station = cells::associate(network, &level);

    // A station with nothing to send would only interfere.
    let mut busy = vec![false; level.len()];
    for (drone, &m) in network.drones.iter().zip(&station) {
        busy[m] |= drone.required_mbps > 0.0;
    }
    for (level, busy) in level.iter_mut().zip(busy) {
        *level *= f64::from(busy);
    }

    let (hz, mbps) = shares::share_out(network, &level, &station);
    let psd_mw_per_mhz = network.psd_mw_per_mhz(&level);
    LicensedPlan { psd_mw_per_mhz, station, hz, mbps, memory: memory::write(&backoff_db) }
}

#[cfg(test)]
mod tests;
