//! An operator's network in one slot, and the spectral efficiencies (8) and (10).

use std::f64::consts::LN_2;

use crate::v1::{Channel, LinkCurve};

#[derive(Default)]
pub struct Network {
    pub max_psd_mw_per_mhz: Vec<f64>,
    pub backhaul_mbps: Vec<f64>,
    pub drones: Vec<Drone>,
    pub licensed_hz: i64,
    pub unlicensed_hz: i64,
    pub link: LinkCurve,
    pub slot: usize,
    pub slot_s: f64,
    pub handover_s: f64,
    /// What the last plan that was scored left, whichever program made it.
    pub memory: Vec<u8>,
}

#[derive(Default)]
pub struct Drone {
    pub required_mbps: f64,
    /// What it asks for in the long run.
    pub mean_mbps: f64,
    pub backlog_bits: f64,
    /// Credits per Mbit/s.
    pub value: f64,
    /// From each station at its highest PSD, on the licensed band.
    pub snr: Vec<f64>,
    /// From each station at its fixed PSD. Zero from a macro station.
    pub unlicensed_snr: Vec<f64>,
    pub last_station: Option<usize>,
    /// What remains of its last handover's pause.
    pub pause_s: f64,
}

impl Network {
    pub fn new(channel: Channel) -> Result<Self, String> {
        let stations = channel.stations.ok_or("the channel has no stations")?;
        let drones = channel.drones.unwrap_or_default();
        let count = drones.ids.len();
        let snr = |gains: &[u8], psd: &[f64], n: usize| {
            let (gains, _) = gains.as_chunks();
            let received = |m: usize| psd[m] * f64::from_le_bytes(gains[m * count + n]);
            (0..psd.len()).map(|m| received(m) / channel.noise_mw_per_mhz).collect()
        };
        let drone = |n: usize| Drone {
            required_mbps: drones.required_mbps[n],
            mean_mbps: match &channel.queues {
                Some(queues) if queues.packet_bits[n] > 0 => queues.mean_mbps[n],
                _ => drones.required_mbps[n],
            },
            backlog_bits: drones.backlog_bits.get(n).copied().unwrap_or_default(),
            value: drones.value[n],
            snr: snr(&channel.licensed_gains, &stations.max_psd_mw_per_mhz, n),
            unlicensed_snr: snr(&channel.unlicensed_gains, &stations.unlicensed_psd_mw_per_mhz, n),
            last_station: drones.last_station.get(n).and_then(|&m| m.try_into().ok()),
            pause_s: drones.pause_s.get(n).copied().unwrap_or_default(),
        };
        Ok(Self {
            drones: (0..count).map(drone).collect(),
            max_psd_mw_per_mhz: stations.max_psd_mw_per_mhz,
            backhaul_mbps: stations.backhaul_mbps,
            licensed_hz: channel.licensed_hz,
            unlicensed_hz: channel.unlicensed_hz,
            link: channel.link.unwrap_or_default(),
            slot: channel.slot as usize,
            slot_s: channel.slot_s,
            handover_s: channel.handover_s,
            memory: channel.memory,
        })
    }

    /// A station's level is its PSD over its highest.
    pub fn psd_mw_per_mhz(&self, level: &[f64]) -> Vec<f64> {
        level.iter().zip(&self.max_psd_mw_per_mhz).map(|(level, psd)| level * psd).collect()
    }

    /// The bit/s/Hz that the link curve gives at a SINR. Algorithm 1 itself uses Shannon's.
    pub fn carried(&self, sinr: f64) -> f64 {
        let (link, sinr_db) = (&self.link, 10.0 * sinr.log10());
        match link.model.as_str() {
            "attenuated" if sinr_db < link.min_sinr_db => 0.0,
            "attenuated" => (link.attenuation * shannon(sinr)).min(link.max_bps_per_hz),
            "table" => {
                let reached = link.step_sinr_db.partition_point(|&step| step <= sinr_db);
                reached.checked_sub(1).map_or(0.0, |step| link.step_bps_per_hz[step])
            }
            _ => shannon(sinr),
        }
    }

    /// The share of the slot in which no handover pauses a drone's link to a station.
    pub fn awake(&self, drone: &Drone, station: usize) -> f64 {
        let moves = drone.last_station.is_some_and(|last| last != station);
        let pause_s = if moves { self.handover_s } else { drone.pause_s };
        if pause_s > 0.0 { (1.0 - pause_s / self.slot_s).max(0.0) } else { 1.0 }
    }
}

impl Drone {
    /// Interference plus noise, over the noise. A station's level is its PSD over its highest.
    pub fn interference(&self, level: &[f64], own: usize) -> f64 {
        // The total minus its own signal would cancel to nothing for a drone on top of its station.
        let others =
            dot(&level[..own], &self.snr[..own]) + dot(&level[own + 1..], &self.snr[own + 1..]);
        1.0 + others
    }

    pub fn sinr(&self, level: &[f64], own: usize) -> f64 {
        level[own] * self.snr[own] / self.interference(level, own)
    }

    /// Equation (8) at one station.
    #[cfg(test)]
    pub fn efficiency(&self, level: &[f64], own: usize) -> f64 {
        shannon(self.sinr(level, own))
    }

    /// Equation (8) at every station, with one sum for all but the loudest.
    pub fn efficiencies(&self, level: &[f64]) -> Vec<f64> {
        let signals: Vec<f64> = level.iter().zip(&self.snr).map(|(l, snr)| l * snr).collect();
        let loudest = strongest(&signals);
        let (top, rest) = (signals[loudest], self.interference(level, loudest));
        let at = |&signal: &f64| shannon(signal / (rest + (top - signal)));
        signals.iter().map(at).collect()
    }
}

/// In bit/s/Hz.
pub fn shannon(sinr: f64) -> f64 {
    sinr.ln_1p() / LN_2
}

pub fn from_db(db: f64) -> f64 {
    10.0_f64.powf(db / 10.0)
}

/// The matching game: a drone takes the station that it hears best, and the first on a tie.
pub fn strongest(snr: &[f64]) -> usize {
    (0..snr.len()).fold(0, |best, m| if snr[m] > snr[best] { m } else { best })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::v1::{Drones, Stations};

    /// SNRs spread evenly from 0 to 50 dB. The same seed gives the same network.
    pub fn network(stations: usize, drones: usize, mut seed: u64) -> Network {
        let mut snr = || {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
            1e5_f64.powf(seed as f64 / u64::MAX as f64)
        };
        let drone = |_| Drone {
            required_mbps: 10.0,
            value: 1.0,
            snr: (0..stations).map(|_| snr()).collect(),
            unlicensed_snr: (0..stations).map(|_| snr()).collect(),
            ..Default::default()
        };
        Network {
            max_psd_mw_per_mhz: vec![100.0; stations],
            drones: (0..drones).map(drone).collect(),
            licensed_hz: 20_000_000,
            unlicensed_hz: 20_000_000,
            ..Default::default()
        }
    }

    #[test]
    fn gains_come_one_station_after_another() {
        let bytes = |gains: [f64; 6]| gains.into_iter().flat_map(f64::to_le_bytes).collect();
        let channel = Channel {
            stations: Some(Stations {
                max_psd_mw_per_mhz: vec![10.0, 100.0],
                unlicensed_psd_mw_per_mhz: vec![0.0, 4.0],
                ..Default::default()
            }),
            drones: Some(Drones {
                ids: vec![String::new(); 3],
                required_mbps: vec![1.0; 3],
                value: vec![1.0; 3],
                ..Default::default()
            }),
            licensed_gains: bytes([1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
            unlicensed_gains: bytes([0.0, 0.0, 0.0, 7.0, 8.0, 9.0]),
            noise_mw_per_mhz: 2.0,
            ..Default::default()
        };
        let second = &Network::new(channel).unwrap().drones[1];
        assert_eq!(second.snr, [10.0, 250.0]);
        assert_eq!(second.unlicensed_snr, [0.0, 16.0]);
    }

    #[test]
    fn a_drone_on_top_of_its_station_still_hears_the_others() {
        let mut drone = network(3, 1, 1).drones.remove(0);
        drone.snr = vec![2.0, 2.0_f64.powi(80), 2.0];
        let level = [1.0, 1.0, 0.5];
        assert!((drone.efficiency(&level, 1) - 78.0).abs() < 1e-12);
        for (m, efficiency) in drone.efficiencies(&level).into_iter().enumerate() {
            assert!((efficiency / drone.efficiency(&level, m) - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn a_tie_goes_to_the_first_station() {
        assert_eq!(strongest(&[1.0, 3.0, 3.0]), 1);
    }
}
