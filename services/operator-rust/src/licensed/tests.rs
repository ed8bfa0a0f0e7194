use super::*;
use crate::radio::tests::network;

const FAIRNESS: [f64; 4] = [0.0, 0.5, 0.8, 1.0];

/// The rate that, given to every drone, has the same utility. It shares no code with the algorithm.
fn fair_mean(network: &Network, psd: &[f64], station: &[usize], alpha: f64) -> f64 {
    let rates = network.drones.iter().zip(station).map(|(drone, &own)| {
        let heard = |m: usize| drone.snr[m] * psd[m] / network.max_psd_mw_per_mhz[m];
        let others: f64 = (0..psd.len()).filter(|&m| m != own).map(heard).sum();
        let sharers = station.iter().filter(|&&m| m == own).count();
        (heard(own) / (1.0 + others)).ln_1p() / sharers as f64
    });
    let count = station.len() as f64;
    if alpha == 1.0 {
        (rates.map(f64::ln).sum::<f64>() / count).exp()
    } else {
        (rates.map(|rate| rate.powf(1.0 - alpha)).sum::<f64>() / count).powf(1.0 / (1.0 - alpha))
    }
}

fn for_many_plans(check: impl Fn(&Network, &LicensedPlan, f64)) {
    for seed in 1..=20 {
        let network = network(5, 30, seed);
        for alpha in FAIRNESS {
            check(&network, &algorithm1(&network, alpha), alpha);
        }
    }
}

#[test]
fn no_drone_gains_by_a_switch() {
    for_many_plans(|network, plan, alpha| {
        let mean = |station: &[usize]| fair_mean(network, &plan.psd_mw_per_mhz, station, alpha);
        for n in 0..plan.station.len() {
            for m in 0..plan.psd_mw_per_mhz.len() {
                let mut station = plan.station.clone();
                station[n] = m;
                assert!(mean(&station) <= mean(&plan.station) * (1.0 + 1e-9));
            }
        }
    });
}

#[test]
fn no_station_gains_by_a_small_change_of_power() {
    for_many_plans(|network, plan, alpha| {
        let mean = |psd: &[f64]| fair_mean(network, psd, &plan.station, alpha);
        for (m, &highest) in network.max_psd_mw_per_mhz.iter().enumerate() {
            for factor in [0.98, 1.02] {
                let mut psd = plan.psd_mw_per_mhz.clone();
                psd[m] = highest.min(psd[m] * factor);
                assert!(mean(&psd) <= mean(&plan.psd_mw_per_mhz) * (1.0 + 1e-6));
            }
        }
    });
}

#[test]
fn a_plan_keeps_the_constraints_and_beats_the_matching() {
    for_many_plans(|network, plan, alpha| {
        for (m, &highest) in network.max_psd_mw_per_mhz.iter().enumerate() {
            assert!((0.0..=highest).contains(&plan.psd_mw_per_mhz[m]));
            let served = (0..plan.hz.len()).filter(|&n| plan.station[n] == m);
            assert!(served.map(|n| plan.hz[n]).sum::<i64>() <= network.licensed_hz);
        }
        let matched: Vec<_> = network.drones.iter().map(|d| strongest(&d.snr)).collect();
        let before = fair_mean(network, &network.max_psd_mw_per_mhz, &matched, alpha);
        assert!(fair_mean(network, &plan.psd_mw_per_mhz, &plan.station, alpha) > before);
    });
}

#[test]
fn a_lone_drone_gets_its_best_station_at_full_power_and_the_rest_are_off() {
    let mut network = network(3, 1, 1);
    network.drones[0].snr = vec![3.0, 255.0, 7.0];
    for alpha in FAIRNESS {
        let plan = algorithm1(&network, alpha);
        assert_eq!(plan.psd_mw_per_mhz, [0.0, 100.0, 0.0]);
        assert!((plan.mbps[0] - 20.0 * 8.0).abs() < 1e-9);
    }
}

#[test]
fn a_drone_that_hears_nothing_does_not_spoil_the_plan() {
    let mut network = network(3, 10, 1);
    network.drones[0].snr = vec![0.0; 3];
    for alpha in FAIRNESS {
        let plan = algorithm1(&network, alpha);
        assert_eq!(plan.mbps[0], 0.0);
        assert!(plan.mbps.iter().sum::<f64>() > 20.0);
    }
}

#[test]
fn no_drones_need_no_power() {
    assert_eq!(algorithm1(&network(2, 0, 1), 0.5).psd_mw_per_mhz, [0.0; 2]);
}
