//! The coalition game: drones switch stations while rule (23) holds.
//!
//! With equal shares, a station's K drones are worth K^(α−1) Σ u(r), or Σ u(r) − K log K at α = 1,
//! where u(r) is a drone's utility if it had the whole band. So two sums a station judge a switch.

use super::{sizes, utility};
use crate::radio::Drone;

/// Of the whole utility. Rounding could make smaller switches go round in a circle.
const SMALLEST_GAIN: f64 = 1e-12;

/// Each drone in turn makes its best switch, until a whole pass finds none. Says whether any did.
pub fn play(drones: &[Drone], level: &[f64], station: &mut [usize], alpha: f64) -> bool {
    let alone = |drone: &Drone| -> Vec<f64> {
        let efficiencies = drone.efficiencies(level).into_iter();
        efficiencies.map(|r| utility(r, alpha)).collect()
    };
    let terms: Vec<Vec<f64>> = drones.iter().map(alone).collect();
    let factors: Vec<_> = (0..drones.len() + 2).map(|k| factors(k, alpha)).collect();
    let worth = |size: usize, total: f64| factors[size].0 * total - factors[size].1;

    let mut size = sizes(station, level.len());
    let mut total = vec![0.0; level.len()];
    for (term, &m) in terms.iter().zip(&*station) {
        total[m] += term[m];
    }
    let magnitude: f64 = size.iter().zip(&total).map(|(&k, sum)| worth(k, -sum.abs()).abs()).sum();

    let mut switched = false;
    loop {
        let mut stable = true;
        for (term, own) in terms.iter().zip(&mut *station) {
            let from = *own;
            let loss =
                worth(size[from], total[from]) - worth(size[from] - 1, total[from] - term[from]);
            let mut best = loss + SMALLEST_GAIN * magnitude;
            for m in (0..level.len()).filter(|&m| m != from) {
                let gain = worth(size[m] + 1, total[m] + term[m]) - worth(size[m], total[m]);
                if gain > best {
                    (*own, best) = (m, gain);
                }
            }
            if *own != from {
                size[from] -= 1;
                total[from] -= term[from];
                size[*own] += 1;
                total[*own] += term[*own];
                (stable, switched) = (false, true);
            }
        }
        if stable {
            return switched;
        }
    }
}

/// What a coalition's total is multiplied by, and what is then taken off.
fn factors(size: usize, alpha: f64) -> (f64, f64) {
    let k = size as f64;
    match size {
        0 => (0.0, 0.0),
        _ if alpha == 1.0 => (1.0, k * k.ln()),
        _ => (k.powf(alpha - 1.0), 0.0),
    }
}
