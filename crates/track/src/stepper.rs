//! The vector arithmetic of one step: predict, correct, and expand the next series.

use allroots_number::{Complex, Complex64, Real, Scalar};

use crate::complex::Cx;
use crate::field::{Field, MOST_LANES};
use crate::lu::Lu;
use crate::path::{Leg, Path};
use crate::program::{Machine, Program};

/// A double for each lane.
pub type Numbers = [f64; MOST_LANES];
/// A flag for each lane.
pub type Flags = [bool; MOST_LANES];

/// A step `u` takes time `τ` to `τ (1 - u) / (1 + κ u)`. With `κ = τ` that is the usual segment
/// from `G` to `F`; the cap on `κ` keeps the series of the time from cancelling too many digits.
const MOST_BEND: f64 = 300.0;
/// Terms that have faded by this many powers of `e` no longer matter, and must not underflow.
const MOST_FADING: f64 = 60.0;
/// A coordinate is predicted as a power of the time only for exponents up to this.
const MOST_RATE: f64 = 64.0;
/// See [`Lu::new`]: the main legs favour speed, and the endgames accuracy.
const PIVOT_THRESHOLDS: [f64; 2] = [16.0, 2.0];

/// What the series of each lane says about the next step. Norms are relative.
#[derive(Default)]
pub struct Forecast {
    /// The norms of the last two coefficients.
    pub before_last: Numbers,
    pub last: Numbers,
    /// The part of the last coefficient that one pole does not explain.
    pub misfit: Numbers,
    /// The largest coordinate.
    pub size: Numbers,
    pub time: Numbers,
    /// In logarithmic time: the norm of the derivative, how far the path is from a straight line in
    /// `τ`, and the largest exponent that was factored out.
    pub speed: Numbers,
    pub bend: Numbers,
    pub rate: Numbers,
}

/// The paths in the lanes.
pub struct Stepper<'a, V: Field> {
    machine: Machine<'a, V>,
    lu: Lu<V>,
    leg: Leg,
    toric: bool,
    order: usize,
    zero: V,
    /// The coefficients of the last accepted series, lowest first, and then of the one on trial.
    series: Vec<Cx<V>>,
    trial: Vec<Cx<V>>,
    /// In logarithmic time, coordinate `j` is `exp(rates[j] u)` times its series.
    rates: Vec<Cx<V>>,
    /// The first two coefficients before that factor is taken out.
    motion: Vec<Cx<V>>,
    /// The reciprocal of the pole that all coordinates share.
    pole: Cx<V>,
    time: Cx<V>,
    trial_time: Cx<V>,
    decays: Vec<V>,
    /// The scale of each coordinate, its reciprocal, and scratch.
    weights: Vec<V::Rough>,
    inverse_weights: Vec<V::Rough>,
    sizes: Vec<V::Rough>,
    update: Vec<Cx<V>>,
    /// The effect of rounding errors on the point, at this iterate and the one before.
    probe: Vec<Cx<V>>,
    last_probe: Vec<Cx<V>>,
    phases: Vec<Complex64>,
    /// `1/k`.
    reciprocals: Vec<V::Scalar>,
}

/// The exponential halves its argument so often, and then sums so many terms.
const fn exponential_plan(bits: usize) -> (usize, usize) {
    let halvings = 8 + bits / 48;
    (halvings, bits / (halvings - 3) + 1)
}

/// `exp(z)` for `|z|` up to about 50.
#[inline(never)]
fn exponential<V: Field>(z: Cx<V>, reciprocals: &[V::Scalar]) -> Cx<V> {
    let (halvings, terms) = const { exponential_plan(V::Scalar::BITS) };
    z.re.kernel(
        #[inline(always)]
        || {
            let (one, small) = (z.re.constant(1.0), z.re.constant(1.0 / (1u64 << halvings) as f64));
            let (z, mut sum) = (z.times(small), Cx::real(one));
            for k in (1..=terms).rev() {
                sum = sum.mul_add(z.times(one.splat(reciprocals[k])), Cx::real(one));
            }
            for _ in 0..halvings {
                sum = sum * sum;
            }
            sum
        },
    )
}

/// The largest weighted size, or not a number if any is.
#[inline(always)]
fn norm<V: Field>(vector: &[Cx<V>], inverse_weights: &[V::Rough]) -> V::Rough {
    let zero = inverse_weights[0].constant(0.0);
    let (mut largest, mut poison) = (zero, zero);
    for (z, &weight) in vector.iter().zip(inverse_weights) {
        let size = z.size().mul(weight);
        (largest, poison) = (largest.max(size), poison.add(size));
    }
    poison.mul_add(zero, largest)
}

impl<'a, V: Field> Stepper<'a, V> {
    pub fn new(
        program: &'a Program,
        coefficients: &'a [V::Scalar],
        leg: Leg,
        order: usize,
        zero: V,
    ) -> Self {
        let n = program.unknowns;
        let endgame = matches!(leg, Leg::Descend(_) | Leg::Circle { .. } | Leg::Polish);
        let terms = order.max(exponential_plan(V::Scalar::BITS).1);
        let vector = |length| vec![Cx::real(zero); length];
        Self {
            machine: Machine::new(program, coefficients, order, zero),
            lu: Lu::new(n, PIVOT_THRESHOLDS[usize::from(endgame)]),
            leg,
            toric: program.toric,
            order,
            zero,
            series: vector((order + 1) * n),
            trial: vector((order + 1) * n),
            rates: vector(n),
            motion: vector(2 * n),
            pole: Cx::real(zero),
            time: Cx::real(zero),
            trial_time: Cx::real(zero),
            decays: vec![zero; program.parameters],
            weights: vec![zero.size(); n],
            inverse_weights: vec![zero.size(); n],
            sizes: vec![zero.constant(1.0).size(); n],
            update: vector(n),
            probe: vector(n),
            last_probe: vector(n),
            phases: (0..n).map(|i| Complex64::cis((i * i) as f64)).collect(),
            reciprocals: (0..=terms)
                .map(|k| V::Scalar::from_f64(k.max(1) as f64).recip())
                .collect(),
        }
    }

    #[inline(always)]
    fn logarithmic(&self) -> bool {
        matches!(self.leg, Leg::Descend(_) | Leg::Circle { .. })
    }

    /// Puts a path into a lane. Its first step must have length zero.
    pub fn load(&mut self, lane: usize, path: &Path<V::Scalar>) {
        self.series.iter_mut().zip(&path.point).for_each(|(x, &z)| x.set(lane, z));
        self.time.set(lane, Complex::from_real(path.time));
        for (decay, &rate) in self.decays.iter_mut().zip(&path.decays) {
            decay.set(lane, Real::from_double(rate));
        }
        if self.leg == Leg::Polish {
            self.trial.iter_mut().zip(&path.end).for_each(|(x, &z)| x.set(lane, z));
        }
    }

    /// Writes the last accepted point of a lane.
    pub fn store(&self, lane: usize, path: &mut Path<V::Scalar>) {
        path.point.iter_mut().zip(self.accepted(lane)).for_each(|(z, x)| *z = x);
        path.time = self.time.re.get(lane);
    }

    pub fn accepted(&self, lane: usize) -> impl Iterator<Item = Complex<V::Scalar>> {
        self.series[..self.update.len()].iter().map(move |x| x.get(lane))
    }

    /// Writes the point on trial, with its last correction.
    pub fn corrected(&mut self, lane: usize, point: &mut [Complex<V::Scalar>]) {
        for ((z, x), update) in point.iter_mut().zip(self.machine.point()).zip(&self.update) {
            *z = x.get(lane) + update.get(lane);
        }
    }

    /// The first two coefficients of a coordinate in logarithmic time.
    pub fn motion(&self, lane: usize, j: usize) -> [Complex<V::Scalar>; 2] {
        [self.motion[j].get(lane), self.motion[self.update.len() + j].get(lane)]
    }

    #[inline(always)]
    fn bend(&self, time: V) -> V {
        time.min(time.constant(if self.leg == Leg::Lift { 0.0 } else { MOST_BEND }))
    }

    /// Puts the value of each lane's Padé approximant on trial.
    ///
    /// The approximant has a denominator of degree one that all coordinates share. It is thus a
    /// polynomial curve in projective space, and keeps every linear relation among them.
    pub fn predict(&mut self, steps: &Numbers) {
        self.zero.kernel(
            #[inline(always)]
            || {
                let (n, zero, one) = (self.update.len(), self.zero, self.zero.constant(1.0));
                let length = zero.gather(steps);
                let moves = length.exceeds(zero);
                let u = match self.leg {
                    Leg::Circle { .. } => Cx { re: zero, im: length },
                    _ => Cx::real(length),
                };
                self.trial_time = if self.leg == Leg::Polish {
                    Cx::real(zero)
                } else if self.logarithmic() {
                    self.time * exponential(-u, &self.reciprocals)
                } else {
                    let below = self.bend(self.time.re).mul_add(length, one);
                    self.time.times(one.sub(length).mul(below.recip()))
                };
                let tail = self.pole.neg_mul_add(u, Cx::real(one)).recip();
                let floor = if self.toric { zero.size() } else { self.time.size().min(one.size()) };
                for j in 0..n {
                    let mut x = self.series[self.order * n + j] * tail;
                    for k in (0..self.order).rev() {
                        x = x.mul_add(u, self.series[k * n + j]);
                    }
                    if self.logarithmic() {
                        x = x * exponential(self.rates[j] * u, &self.reciprocals);
                    }
                    x = if self.leg == Leg::Polish {
                        self.trial[j]
                    } else {
                        x.select(moves, self.series[j])
                    };
                    self.machine.point()[j] = x;
                    self.weights[j] = x.size().max(self.series[j].size()).add(floor);
                    self.inverse_weights[j] = self.weights[j].recip();
                }
                let values = self.machine.parameters().0;
                if self.leg != Leg::Lift {
                    values[0] = self.trial_time;
                    return;
                }
                for (value, decay) in values.iter_mut().zip(&self.decays) {
                    let fading = decay.mul(self.trial_time.re).min(one.constant(MOST_FADING));
                    *value = Cx::real(faded(fading));
                }
            },
        )
    }

    /// Computes Newton's correction, without applying it, and returns its norm.
    pub fn correct(&mut self) -> Numbers {
        self.machine.evaluate(&mut self.update);
        self.zero.kernel(
            #[inline(always)]
            || {
                let weights = if self.toric { &self.sizes } else { &self.weights };
                self.lu.factor(self.machine.matrix(), weights);
            },
        );
        solve(&self.lu, &mut self.machine, self.toric, &mut self.update);
        self.zero.kernel(
            #[inline(always)]
            || norm(&self.update, &self.inverse_weights).scatter(),
        )
    }

    /// The norm of the effect of rounding errors on the point, and of its change since the last call.
    ///
    /// On the target, terms are sized by the weights, so that a singular root at zero is noisy too.
    pub fn noise(&mut self) -> [Numbers; 2] {
        std::mem::swap(&mut self.probe, &mut self.last_probe);
        self.zero.kernel(
            #[inline(always)]
            || {
                for (size, x) in self.sizes.iter_mut().zip(self.machine.point()) {
                    *size = x.size();
                }
                let sizes = if self.leg == Leg::Polish { &self.weights } else { &self.sizes };
                self.machine.term_sizes(sizes, &mut self.probe);
                for (z, phase) in self.probe.iter_mut().zip(&self.phases) {
                    let phase = phase * V::Scalar::EPSILON;
                    *z =
                        Cx { re: z.re.constant(phase.re), im: z.re.constant(phase.im) }.times(z.re);
                }
                solve(&self.lu, &mut self.machine, false, &mut self.probe);
                for (old, &new) in self.last_probe.iter_mut().zip(&self.probe) {
                    *old = *old - new;
                }
                let weights = &self.inverse_weights;
                [norm(&self.probe, weights).scatter(), norm(&self.last_probe, weights).scatter()]
            },
        )
    }

    /// Applies the correction in some lanes, and there adds `shake` times the effect of rounding.
    pub fn apply(&mut self, lanes: &Flags, shake: &Numbers) {
        self.zero.kernel(
            #[inline(always)]
            || {
                let (mask, shake) = (self.zero.mask(lanes), self.zero.gather(shake));
                let corrections = self.update.iter().zip(&self.probe);
                for (x, (&update, probe)) in self.machine.point().iter_mut().zip(corrections) {
                    *x = probe.times_add(shake, *x + update).select(mask, *x);
                }
            },
        )
    }

    /// Expands the series at the points on trial, and keeps it in the `accepted` lanes.
    ///
    /// Each coefficient solves a linear system with the matrix that the corrector has factored, as
    /// in Bliss and Verschelde, "The method of Gauss-Newton to compute power series solutions of
    /// polynomial homotopies".
    pub fn expand(&mut self, accepted: &Flags, forecast: &mut Forecast) {
        self.zero.kernel(
            #[inline(always)]
            || {
                let (n, order) = (self.update.len(), self.order);
                for k in 1..=order {
                    self.advance_parameters(k);
                    let coefficient = &mut self.trial[k * n..][..n];
                    self.machine.next_coefficient(k, coefficient);
                    solve(&self.lu, &mut self.machine, self.toric, coefficient);
                    if k < order {
                        self.machine.complete(k, coefficient);
                    }
                }
                let (mask, mut size) = (self.zero.mask(accepted), self.zero.size());
                for (j, &x) in self.machine.point().iter().enumerate() {
                    self.trial[j] = x + self.update[j];
                    size = size.max(x.size());
                }
                if self.logarithmic() {
                    self.factor_out_powers(mask, forecast);
                }
                for (old, new) in self.series.iter_mut().zip(&self.trial) {
                    *old = new.select(mask, *old);
                }
                self.time = self.trial_time.select(mask, self.time);
                (forecast.size, forecast.time) = (size.scatter(), self.time.size().scatter());
                self.fit_pole(mask, forecast);
            },
        )
    }

    /// Takes the parameters from coefficient `k - 1` to coefficient `k`.
    #[inline(always)]
    fn advance_parameters(&mut self, k: usize) {
        let (time, reciprocal) = (self.trial_time.re, self.zero.splat(self.reciprocals[k]));
        let ratio = match k {
            _ if self.logarithmic() => reciprocal,
            1 => self.bend(time).add(time.constant(1.0)),
            _ => self.bend(time),
        };
        let (values, coefficients) = self.machine.parameters();
        if self.leg != Leg::Lift {
            coefficients[0] = if k == 1 { values[0] } else { coefficients[0] }.times(ratio.neg());
            return;
        }
        let ratio = time.mul(reciprocal);
        for ((coefficient, value), decay) in coefficients.iter_mut().zip(values).zip(&self.decays) {
            coefficient.re = if k == 1 { value.re } else { coefficient.re }.mul(decay.mul(ratio));
        }
    }

    /// Divides each coordinate by the power of `τ` that it follows, where that helps. Steps along a
    /// path that leaves for infinity are then limited only by the corrections to its leading term.
    #[inline(always)]
    fn factor_out_powers(&mut self, accepted: V::Mask, forecast: &mut Forecast) {
        let (n, order, rough) = (self.update.len(), self.order, self.zero.size());
        let (mut speed, mut bend, mut fastest) = (rough, rough, rough);
        let mut factored = [Cx::real(self.zero); MOST_ORDER + 1];
        for j in 0..n {
            let (first, second) = (self.trial[n + j], self.trial[2 * n + j]);
            self.motion[j] = first.select(accepted, self.motion[j]);
            self.motion[n + j] = second.select(accepted, self.motion[n + j]);
            speed = speed.max(first.size().mul(self.inverse_weights[j]));
            bend = bend.max((first + second + second).size().mul(self.inverse_weights[j]));
            let rate = first * self.trial[j].recip();
            for k in 0..=order {
                let mut sum = self.trial[j];
                for i in (1..=k).rev() {
                    let factor = rate.times(self.zero.splat(self.reciprocals[i]));
                    sum = sum.neg_mul_add(factor, self.trial[(k + 1 - i) * n + j]);
                }
                factored[k] = sum;
            }
            let plain =
                self.trial[order * n + j].size().add(self.trial[(order - 1) * n + j].size());
            let plain = plain.select(rough.constant(MOST_RATE).exceeds(rate.size()), rough);
            let helps =
                plain.add(plain).exceeds(factored[order].size().add(factored[order - 1].size()));
            for k in 1..=order {
                self.trial[k * n + j] = factored[k].select(helps, self.trial[k * n + j]);
            }
            let rate = rate.select(helps, Cx::real(self.zero));
            self.rates[j] = rate.select(accepted, self.rates[j]);
            fastest = fastest.max(rate.size());
        }
        (forecast.speed, forecast.bend) = (speed.scatter(), bend.scatter());
        forecast.rate = fastest.scatter();
    }

    /// Fits the last coefficient as a multiple of the one before it, by least squares.
    #[inline(always)]
    fn fit_pole(&mut self, accepted: V::Mask, forecast: &mut Forecast) {
        let (n, zero, weights) = (self.update.len(), self.zero, &self.inverse_weights);
        let (before, last) = self.trial[(self.order - 1) * n..].split_at_mut(n);
        let size = norm(before, weights);
        (forecast.before_last, forecast.last) = (size.scatter(), norm(last, weights).scatter());
        let (scale, mut above, mut below) = (size.recip(), Cx::real(zero), zero);
        for j in 0..n {
            let weight = zero.widen(weights[j].mul(scale));
            let (a, b) = (before[j].times(weight), last[j].times(weight));
            above = a.conj().mul_add(b, above);
            below = a.re.mul_add(a.re, a.im.mul_add(a.im, below));
        }
        let pole = above.times(below.recip()).select(below.exceeds(zero), Cx::real(zero));
        for j in 0..n {
            last[j] = pole.neg_mul_add(before[j], last[j]);
        }
        forecast.misfit = norm(last, weights).scatter();
        self.pole = pole.select(accepted, self.pole);
    }
}

/// The highest order of a series.
pub const MOST_ORDER: usize = 12;

/// `exp(-x)` for `x` from 0 to [`MOST_FADING`], to about nine digits, and exactly at zero.
#[inline(always)]
fn faded<V: Field>(x: V) -> V {
    let (small, mut sum) = (x.mul(x.constant(-1.0 / 128.0)), x.constant(1.0 / 5040.0));
    for factorial in [720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0] {
        sum = sum.mul_add(small, x.constant(1.0 / factorial));
    }
    for _ in 0..7 {
        sum = sum.mul(sum);
    }
    sum
}

#[inline(never)]
fn solve<V: Field>(lu: &Lu<V>, machine: &mut Machine<V>, toric: bool, x: &mut [Cx<V>]) {
    x[0].re.kernel(
        #[inline(always)]
        || {
            lu.solve(machine.matrix(), x);
            if toric {
                for (relative, &coordinate) in x.iter_mut().zip(&*machine.point()) {
                    *relative = *relative * coordinate;
                }
            }
        },
    )
}
