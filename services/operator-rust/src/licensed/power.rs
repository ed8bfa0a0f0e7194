//! Power control: a local optimum of (18) for fixed coalitions.
//!
//! In log-power, the gradient at a station is `own − harm`: what its drones gain from more power,
//! less what all others lose. So each step multiplies its power by a power of `own / harm`.

use super::{SMALLEST_RATE, sizes, utility};
use crate::radio::Drone;

/// A station with drones is never quite off, since no factor could bring it back.
const LOWEST_LEVEL: f64 = 1e-12;
/// On the utility's relative rise per unit of log-power.
const TOLERANCE: f64 = 1e-5;
const SHORTEST_STEP: f64 = 1e-6;
const MOST_STEPS: usize = 10_000;

/// Each station's level, from 0 to 1. A station that serves nobody only interferes, and gets 0.
pub fn climb(drones: &[Drone], start: &[f64], station: &[usize], alpha: f64) -> Vec<f64> {
    let size = sizes(station, start.len());
    let links = drones.iter().zip(station.iter().copied());
    let heard: Vec<_> = links.filter(|&(drone, m)| drone.snr[m] > 0.0).collect();
    let mut level = vec![0.0; start.len()];
    for &(_, m) in &heard {
        level[m] = start[m].max(LOWEST_LEVEL);
    }
    let at = |level| Point::at(level, &heard, &size, alpha);
    let (mut point, mut length) = (at(level), 1.0);
    for _ in 0..MOST_STEPS {
        if point.is_stationary() || length < SHORTEST_STEP {
            break;
        }
        let trial = at(point.step(length));
        if trial.utility > point.utility {
            (point, length) = (trial, (length * 1.2).min(1.0));
        } else {
            length /= 2.0;
        }
    }
    point.level
}

struct Point {
    level: Vec<f64>,
    utility: f64,
    own: Vec<f64>,
    harm: Vec<f64>,
}

impl Point {
    fn at(level: Vec<f64>, links: &[(&Drone, usize)], size: &[usize], alpha: f64) -> Self {
        let (mut own, mut harm) = (vec![0.0; level.len()], vec![0.0; level.len()]);
        let mut total = 0.0;
        for &(drone, m) in links {
            let interference = drone.interference(&level, m);
            let sinr = level[m] * drone.snr[m] / interference + SMALLEST_RATE;
            let nats = sinr.ln_1p();
            let worth = utility(nats / size[m] as f64, alpha);
            total += worth;
            // The derivatives of its utility by its log rate, and then by its log SINR.
            let weight = if alpha == 1.0 { 1.0 } else { worth * (1.0 - alpha) };
            let slope = weight * sinr / (1.0 + sinr) / nats;
            own[m] += slope;
            let (spared, blame) = (harm[m], slope / interference);
            for ((harm, level), snr) in harm.iter_mut().zip(&level).zip(&drone.snr) {
                *harm += blame * level * snr;
            }
            harm[m] = spared;
        }
        Self { level, utility: total, own, harm }
    }

    fn is_stationary(&self) -> bool {
        let small = TOLERANCE * self.own.iter().sum::<f64>();
        (0..self.level.len()).all(|m| {
            let (level, own, harm) = (self.level[m], self.own[m], self.harm[m]);
            if own > harm {
                // A station that is nearly off has next to no gradient, however much it would gain.
                level == 1.0 || (own - harm <= small && own < 1.01 * harm)
            } else {
                level <= LOWEST_LEVEL || harm - own <= small
            }
        })
    }

    fn step(&self, length: f64) -> Vec<f64> {
        let moved = |m: usize| match self.level[m] {
            0.0 => 0.0,
            level => (level * (self.own[m] / self.harm[m]).powf(length)).clamp(LOWEST_LEVEL, 1.0),
        };
        let level: Vec<f64> = (0..self.level.len()).map(moved).collect();
        // Raising every power alike only shrinks the noise, so the loudest is always at full.
        let loudest = level.iter().copied().fold(LOWEST_LEVEL, f64::max);
        level.into_iter().map(|level| level / loudest).collect()
    }
}
