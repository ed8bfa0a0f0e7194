use super::*;
use crate::radio::tests::network;
use crate::radio::{Drone, from_db};

/// Two stations, and drones that each ask for 1 Mbit/s and hear them at these SNRs.
fn two_stations(snr_db: &[[f64; 2]]) -> Network {
    let drone = |snr_db: &[f64; 2]| Drone {
        required_mbps: 1.0,
        mean_mbps: 1.0,
        value: 1.0,
        snr: snr_db.map(from_db).to_vec(),
        ..Default::default()
    };
    Network {
        drones: snr_db.iter().map(drone).collect(),
        backhaul_mbps: vec![f64::INFINITY; 2],
        slot_s: 0.1,
        handover_s: 0.04,
        ..network(2, 0, 1)
    }
}

#[test]
fn a_drone_leaves_its_last_station_only_for_a_far_louder_one() {
    let mut network = two_stations(&[[20.0, 25.0], [20.0, 27.0], [20.0, 21.0]]);
    network.drones[0].last_station = Some(0);
    network.drones[1].last_station = Some(0);
    assert_eq!(cells::associate(&network, &[1.0, 1.0]), [0, 1, 1]);
}

#[test]
fn a_power_that_was_tuned_comes_back_from_memory() {
    // The first station is far louder than its drone needs, and drowns the second one's.
    let mut network = two_stations(&[[70.0, 0.0], [30.0, 31.0]]);
    let first = plan(&network);
    assert!(first.psd_mw_per_mhz[0] < 10.0);
    network.slot = 1;
    assert_eq!(plan(&network).psd_mw_per_mhz[0], 100.0);
    network.memory = first.memory;
    assert_eq!(plan(&network).psd_mw_per_mhz[0], first.psd_mw_per_mhz[0]);
}

#[test]
fn memory_that_is_not_its_own_means_full_power() {
    for foreign in [vec![], vec![9, 9], memory::write(&[9]), memory::write(&[9, 9, 9])] {
        assert_eq!(memory::read(&foreign, 2), [0, 0]);
    }
}

#[test]
fn a_station_with_nothing_to_send_is_silent() {
    let mut network = two_stations(&[[30.0, 0.0], [0.0, 30.0]]);
    network.drones[1].required_mbps = 0.0;
    let plan = plan(&network);
    assert_eq!((plan.psd_mw_per_mhz[1], plan.hz[1]), (0.0, 0));
}

#[test]
fn a_short_band_goes_to_the_higher_value() {
    let mut network = two_stations(&[[30.0, 0.0], [20.0, 0.0]]);
    network.drones[1].value = 10.0;
    network.licensed_hz = 1_000;
    assert_eq!(plan(&network).hz, [0, 1_000]);
}

#[test]
fn a_packet_that_is_due_soon_after_a_pause_gets_more_hertz() {
    let mut network = two_stations(&[[30.0, 0.0]; 2]);
    for drone in &mut network.drones {
        drone.backlog_bits = 50_000.0;
    }
    // The pause leaves 10 ms of the packet's 50.
    network.drones[1].last_station = Some(1);
    let (hz, _) = shares::share_out(&network, &[1.0, 0.0], &[0, 0]);
    assert!((hz[1] - 5 * hz[0]).abs() <= 5);
}
