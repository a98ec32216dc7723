//! The decisions about one path: when Newton's method has converged, and how far to step.

use allroots_number::Real;

use crate::path::{CARES, Care, Leg, Outcome, Path};
use crate::stepper::Forecast;

/// The corrections that rounding may cause on the legs that do not measure them.
const ASSUMED_NOISE: f64 = 1e-14;
/// A correction within this multiple of the measured noise cannot be told from it.
const NOISE_MARGIN: f64 = 32.0;
/// A root is regular if the noise changes by less than `STEADY` when the point moves by `SHAKE`
/// times the noise. Near a singular root or a curve, the least singular value changes wholly.
const SHAKE: f64 = 64.0;
const STEADY: f64 = 0.1;
/// Powers of the unit roundoff. Below the first, noise shows a regular root without that test;
/// above the second, the precision is used up.
const CLEAR_NOISE: f64 = 0.75;
const MOST_NOISE: f64 = 0.4;
/// Corrections after the second must shrink at least so much.
const SLOWEST_CONTRACTION: f64 = 0.3;
/// A first correction above this is a failed prediction, whatever follows.
const MOST_CORRECTION: f64 = 0.25;
const MOST_ITERATIONS: u32 = 8;
const MOST_REJECTIONS: u32 = 12;
/// The steps of one leg at the least care; greater care gets multiples.
const MOST_STEPS: u32 = 600;
/// An approach gives up after so many failed steps to time zero, as befall singular ends.
const MOST_LANDINGS: u32 = 4;
/// The longest step in logarithmic time, and the longest times the largest rate.
const LONGEST_DESCENT: f64 = 4.0;
const MOST_GROWTH: f64 = 40.0;
/// A polyhedral term appears out of nowhere, unseen by the series, if the time falls too fast.
const LONGEST_LIFT: f64 = 0.8;
/// Below this time no term of the polyhedral homotopy is small any more.
const LIFT_RUNWAY: f64 = 5.0;
/// A descent looks regular if it is a straight line in `τ` to within this share.
const STRAIGHT: f64 = 0.02;
/// The samples on each loop of a circle; an even number.
pub const SAMPLES: u32 = 6;

/// What to do after a Newton iteration.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// Apply the correction, and so many times the noise, and iterate again.
    Again {
        shake: f64,
    },
    Converged,
    Failed,
}

/// The state of a path on one leg.
pub struct Pilot<'p, R> {
    pub path: &'p mut Path<R>,
    leg: Leg,
    care: Care,
    pub step: f64,
    pub verdict: Verdict,
    iterations: u32,
    first_correction: f64,
    last_correction: f64,
    rejections: u32,
    landings: u32,
    /// On a circle: the angle to the next sample, the samples taken, and the largest speed.
    pub arc: f64,
    pub samples: u32,
    pub speed: f64,
}

/// `x^(1/degree)` to about two digits, from the bits of `x`.
fn rough_root(x: f64, degree: usize) -> f64 {
    const ONE: i64 = 0x3fef_0000_0000_0000;
    f64::from_bits((((x.to_bits() as i64 - ONE) as f64 / degree as f64) as i64 + ONE) as u64)
}

impl<'p, R: Real> Pilot<'p, R> {
    pub fn new(path: &'p mut Path<R>, leg: Leg) -> Self {
        (path.steps, path.noise) = (0, ASSUMED_NOISE);
        Self {
            care: CARES[path.care],
            path,
            leg,
            step: 0.0,
            verdict: Verdict::Failed,
            iterations: 0,
            first_correction: 0.0,
            last_correction: 0.0,
            rejections: 0,
            landings: 0,
            arc: 0.0,
            samples: 0,
            speed: 0.0,
        }
    }

    pub fn begin_step(&mut self) {
        self.path.steps += 1;
        (self.iterations, self.verdict) = (0, Verdict::Again { shake: 0.0 });
    }

    /// Whether the step goes to time zero.
    pub fn lands(&self) -> bool {
        match self.leg {
            Leg::Lift | Leg::Approach(_) => self.step >= 1.0,
            Leg::Polish => true,
            Leg::Descend(_) | Leg::Circle { .. } => false,
        }
    }

    pub fn is_too_noisy(&self) -> bool {
        self.path.noise > R::EPSILON.powf(MOST_NOISE)
    }

    /// Judges a Newton correction, given the noise and its change if they were measured.
    pub fn judge(&mut self, correction: f64, noise: Option<[f64; 2]>) {
        self.iterations += 1;
        if let Some([noise, _]) = noise {
            self.path.noise = noise + R::EPSILON;
        }
        let floor = NOISE_MARGIN * self.path.noise;
        let previous = std::mem::replace(&mut self.last_correction, correction);
        if self.iterations == 1 {
            self.first_correction = correction;
        }
        let first = self.first_correction;
        let settled = correction <= floor;
        if self.iterations == 2 && !settled && correction.is_finite() {
            self.path.curvature = correction / first / first;
        } else if settled && self.iterations <= 2 {
            self.path.curvature = (0.25 * self.path.curvature).min(floor / first / first);
        }
        let contracts = match self.iterations {
            1 if self.leg == Leg::Polish => first <= self.path.doubt.min(MOST_CORRECTION),
            1 => first <= MOST_CORRECTION,
            2 => correction <= self.care.contraction * previous,
            count => count < MOST_ITERATIONS && correction <= SLOWEST_CONTRACTION * previous,
        };
        // Later series are expanded at this iterate, and the endgames need them more accurate.
        let enough = match self.leg {
            Leg::Lift | Leg::Approach(_) if self.step > 0.0 => self.care.contraction,
            Leg::Lift | Leg::Approach(_) => 1e-2,
            Leg::Descend(_) => 1e-4,
            Leg::Circle { .. } => 1e-8,
            Leg::Polish => 0.0,
        };
        let shaken = self.verdict != Verdict::Again { shake: 0.0 };
        let [size, change] = noise.unwrap_or_default();
        self.verdict = match self.leg {
            Leg::Polish if shaken && change <= STEADY * size => Verdict::Converged,
            Leg::Polish if shaken || (settled && self.is_too_noisy()) => Verdict::Failed,
            Leg::Polish if settled && size > R::EPSILON.powf(CLEAR_NOISE) => {
                Verdict::Again { shake: SHAKE }
            }
            _ if settled && floor < MOST_CORRECTION => Verdict::Converged,
            _ if !contracts => Verdict::Failed,
            _ if correction <= enough * first => Verdict::Converged,
            _ => Verdict::Again { shake: 0.0 },
        };
    }

    /// Shortens a failed step, or ends the leg.
    pub fn reject(&mut self) -> Option<Outcome> {
        self.rejections += 1;
        self.landings += u32::from(self.lands());
        if self.landings >= MOST_LANDINGS && matches!(self.leg, Leg::Approach(_)) {
            return Some(Outcome::Limited);
        }
        let hopeless = self.step == 0.0 || self.rejections > MOST_REJECTIONS;
        self.step *= if self.rejections == 1 { 0.6 } else { 0.35 };
        hopeless.then_some(Outcome::Stalled)
    }

    /// Chooses the next step from the series of an accepted one, or ends the leg.
    pub fn plan(&mut self, forecast: &Forecast, lane: usize, order: usize) -> Option<Outcome> {
        let (time, speed) = (forecast.time[lane], forecast.speed[lane]);
        let longest = match self.leg {
            Leg::Approach(limits) | Leg::Descend(limits)
                if time < limits.time || forecast.size[lane] > limits.size =>
            {
                return Some(Outcome::Limited);
            }
            Leg::Lift if time > LIFT_RUNWAY => LONGEST_LIFT,
            Leg::Lift | Leg::Approach(_) | Leg::Polish => 1.0,
            Leg::Descend(_) => {
                if time < self.path.next_try && forecast.bend[lane] <= STRAIGHT * speed {
                    self.path.doubt =
                        10.0 * self.care.contraction * forecast.bend[lane] + self.care.aim * speed;
                    return Some(Outcome::Arrived);
                }
                if self.is_too_noisy() || (speed < self.path.noise && time < 1.0) {
                    return Some(Outcome::Stalled);
                }
                LONGEST_DESCENT.min(MOST_GROWTH / forecast.rate[lane])
            }
            Leg::Circle { .. } => self.arc.min(MOST_GROWTH / forecast.rate[lane]),
        };
        let last = forecast.last[lane];
        if !last.is_finite() || self.path.steps > (MOST_STEPS << self.path.care) + 2 * self.samples
        {
            return Some(Outcome::Stalled);
        }
        // The error of the approximant is the first term that its pole fails to continue.
        let radius = forecast.before_last[lane] / last;
        let error = (forecast.misfit[lane] + 0.1 * last) / radius;
        let tolerance = self.care.error.min(self.care.aim / self.path.curvature);
        let accurate = rough_root(tolerance / error, order + 1).min(self.care.trust * radius);
        // A last coefficient that is lost in the noise says nothing about a pole.
        let invisible = rough_root(self.path.noise / last, order);
        let step = if last > 0.0 && radius > 0.0 { accurate.max(invisible) } else { invisible };
        let before = std::mem::replace(&mut self.step, step.min(longest));
        if std::mem::take(&mut self.rejections) > 1 {
            self.step = self.step.min(2.0 * before);
        }
        None
    }
}
