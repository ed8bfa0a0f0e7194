//! Each station's band, shared out by the queues.

use super::MARGIN_DB;
use crate::radio::{Drone, Network, from_db};

/// A drone that would fall short in a fade this deep bids for the shared band.
const FADE_DB: f64 = 8.0;
const DEEP_FADE_DB: f64 = 20.0;

/// Each drone's hertz, and the Mbit/s that it can count on from them.
pub fn share_out(network: &Network, level: &[f64], station: &[usize]) -> (Vec<i64>, Vec<f64>) {
    let drones = &network.drones;
    let sinr: Vec<f64> = drones.iter().zip(station).map(|(d, &m)| d.sinr(level, m)).collect();
    let reported: Vec<f64> = sinr.iter().map(|&sinr| network.carried(sinr)).collect();
    let efficiency = |n: usize, margin_db: f64| {
        let margin = from_db(margin_db);
        // The second term keeps a link in play if the margin takes it off the curve's lower end.
        let carried = network.carried(sinr[n] / margin).max(reported[n] / margin);
        carried * awake_until_due(network, &drones[n], station[n])
    };

    // The drone that makes the most of a hertz goes first.
    let worth = |n: usize| drones[n].value * reported[n];
    let mut order: Vec<usize> = (0..drones.len()).filter(|&n| efficiency(n, 0.0) > 0.0).collect();
    order.sort_by(|&a, &b| worth(b).total_cmp(&worth(a)));

    let mut hz = vec![0; drones.len()];
    let mut left_hz = vec![network.licensed_hz; level.len()];
    let mut left_mbps = network.backhaul_mbps.clone();
    let mut top_up = |mbps: &dyn Fn(&Drone) -> f64, margin_db: f64| {
        for &n in &order {
            let m = station[n];
            let wanted_hz = (mbps(&drones[n]) * 1e6 / efficiency(n, margin_db)).ceil() as i64;
            let fed_hz = (left_mbps[m] * 1e6 / reported[n]) as i64;
            let more_hz = (wanted_hz - hz[n]).min(left_hz[m]).min(fed_hz).max(0);
            hz[n] += more_hz;
            left_hz[m] -= more_hz;
            left_mbps[m] -= more_hz as f64 * reported[n] / 1e6;
        }
    };
    // While band and backhaul last: meet every deadline, guard it, empty the queues, guard further.
    top_up(&|drone| drone.required_mbps, MARGIN_DB);
    top_up(&|drone| drone.required_mbps, FADE_DB);
    top_up(&|drone| drone.backlog_bits / 1e6 / network.slot_s, MARGIN_DB);
    top_up(&|drone| drone.required_mbps, DEEP_FADE_DB);

    let mbps = (0..drones.len()).map(|n| hz[n] as f64 * efficiency(n, FADE_DB) / 1e6).collect();
    (hz, mbps)
}

/// The share of the time in which no handover pauses a link, up to the slot's end or, if that is
/// sooner, to when the required rate would empty the queue.
fn awake_until_due(network: &Network, drone: &Drone, station: usize) -> f64 {
    let awake = network.awake(drone, station);
    if drone.backlog_bits == 0.0 {
        return awake;
    }
    let due_slots = drone.backlog_bits / 1e6 / drone.required_mbps / network.slot_s;
    (1.0 - (1.0 - awake) / due_slots.min(1.0)).max(0.0)
}
