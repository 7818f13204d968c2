//! The candidate nearest to the source in shape: Gauss–Newton on the normal distances.
//!
//! Each sample of the source is matched with a *foot* on the candidate. Feet slide freely, so only
//! the part of a residual that is normal to the candidate counts.

use bernstein_core::internal::{Point, is_small};
use bezier_metrics::internal::accelerated;

use super::arc::Arc;
use super::basis::Basis;
use super::candidate::{Candidate, peak};
use super::form::Form;
use super::lanes::{Lanes, WIDTH};

/// With more unknowns a step costs more than it saves, so only the arms and feet move.
const MAX_UNKNOWNS: usize = 64;

/// With more control points, a fresh start is too ill-conditioned.
const MAX_RESTARTED_POINTS: usize = 11;

const MAX_STEPS: usize = 8;

/// A step that changes the error by less than this share is the last.
const SETTLED: f64 = 0.04;

/// No step changes an arm by more than this share of the arc length.
const TRUST: f64 = 0.15;

/// How much of the curvature that Gauss–Newton leaves out is put back as damping.
const DAMPING: f64 = 0.015;

/// Where the feet start.
#[derive(Clone, Copy, Debug)]
pub(super) enum Start<'a> {
    /// At the samples' shares of the range, with the control points as they are.
    Parametric,
    /// At the samples' shares of the arc length, bent towards one end by this much.
    ArcLength(f64),
    /// At those shares plus these offsets, which a similar candidate ended with.
    Like(&'a [f64]),
}

/// Whether a descent can find all control points from the feet alone.
pub(super) fn can_restart(form: &Form, dimension: usize) -> bool {
    form.basis.len() <= MAX_RESTARTED_POINTS && form.free.len() * dimension < MAX_UNKNOWNS
}

/// The sizes of a problem. Where they are constants, loops unroll and sums stay in registers.
#[derive(Clone, Copy, Debug)]
struct Sizes {
    basis: Basis,
    dimension: usize,
    /// The free points' coordinates, then the two arms.
    unknowns: usize,
}

impl Sizes {
    const fn lanes(self, points: usize) -> usize {
        2 * points + 2 * self.dimension + 2 * self.unknowns + (self.unknowns + 1) * self.unknowns
    }

    const fn numbers(self) -> usize {
        (self.unknowns + 2) * self.unknowns
    }
}

/// The solver, with scratch space that is reused from trial to trial.
#[derive(Debug, Default)]
pub(super) struct GaussNewton<const N: usize> {
    dimension: usize,
    /// The first free control point, and how many unknowns the free points make.
    free: (usize, usize),
    /// For each block of samples, each coordinate.
    samples: Vec<Lanes>,
    feet: Vec<Lanes>,
    /// For each block of samples, how far its feet slide per unit of each unknown.
    slides: Vec<Lanes>,
    squares: Vec<[f64; WIDTH]>,
    lanes: Vec<Lanes>,
    numbers: Vec<f64>,
    best_points: Vec<Point<N>>,
}

impl<const N: usize> GaussNewton<N> {
    /// Takes up a started candidate, whose source is `length` long.
    #[inline(always)]
    pub(super) fn prepare(
        &mut self,
        candidate: &mut Candidate<N>,
        form: &Form,
        dimension: usize,
        length: f64,
    ) {
        // A very short arm is a corner in all but name, and a very long one makes a loop.
        let typical = length / form.basis.speed_per_arm();
        for arm in &mut candidate.arms {
            (arm.least, arm.most) = (
                (0.03 * typical).max(arm.least).min(arm.most),
                (4.5 * typical).min(arm.most).max(arm.least),
            );
        }
        let coordinates = form.free.len() * dimension;
        (self.dimension, self.free) = (
            dimension,
            (
                form.free.start,
                if coordinates < MAX_UNKNOWNS {
                    coordinates
                } else {
                    0
                },
            ),
        );
        let blocks = candidate.samples.as_chunks::<WIDTH>().0;
        self.samples.resize(blocks.len() * dimension, Lanes::ZERO);
        for (block, axes) in blocks.iter().zip(self.samples.chunks_exact_mut(dimension)) {
            for (axis, lanes) in axes.iter_mut().enumerate().take(N) {
                *lanes = Lanes::from_fn(|lane| block[lane].0[axis]);
            }
        }
        self.feet.resize(blocks.len(), Lanes::ZERO);
        self.squares.resize(blocks.len(), [0.0; WIDTH]);
        self.slides
            .resize(blocks.len() * (self.free.1 + 2), Lanes::ZERO);
    }

    /// Descends from `start`, and keeps the outcome if it beats the candidate's error so far.
    /// Stops early at an error of `enough`.
    pub(super) fn descend(
        &mut self,
        candidate: &mut Candidate<N>,
        arc: &Arc,
        start: Start<'_>,
        enough: f64,
    ) {
        accelerated::<N, _>(
            #[inline(always)]
            || self.descend_from(candidate, arc, start, enough),
        );
    }

    #[inline(always)]
    fn descend_from(
        &mut self,
        candidate: &mut Candidate<N>,
        arc: &Arc,
        start: Start<'_>,
        enough: f64,
    ) {
        let shares = arc.shares().as_chunks::<WIDTH>().0;
        for (block, (feet, shares)) in self.feet.iter_mut().zip(shares).enumerate() {
            let (share, of) = (Lanes(*shares), |all: &[f64]| {
                Lanes(all.as_chunks().0[block])
            });
            *feet = match start {
                Start::Parametric => of(&candidate.shares),
                Start::ArcLength(bend) => share + (share - share * share) * bend,
                Start::Like(offsets) => (share + of(offsets)).clamp(0.0, 1.0),
            };
        }
        let goal = (arc.length(), enough, !matches!(start, Start::Parametric));
        let sizes = Sizes {
            basis: candidate.basis,
            dimension: self.dimension,
            unknowns: self.free.1 + 2,
        };
        macro_rules! unrolled {
            ($basis:expr, $dimension:expr) => {{
                const SIZES: Sizes = Sizes {
                    basis: $basis,
                    dimension: $dimension,
                    unknowns: 2,
                };
                self.descend_sized(
                    candidate,
                    goal,
                    SIZES,
                    &mut [Lanes::ZERO; SIZES.lanes(4)],
                    &mut [0.0; SIZES.numbers()],
                )
            }};
        }
        match (sizes.basis, sizes.dimension, sizes.unknowns) {
            (Basis::Bernstein(3), 2, 2) if const { is_small(N) } => {
                unrolled!(Basis::Bernstein(3), 2)
            }
            (Basis::Bernstein(3), 3, 2) if const { is_small(N) } => {
                unrolled!(Basis::Bernstein(3), 3)
            }
            (Basis::Pair, 2, 2) if const { is_small(N) } => unrolled!(Basis::Pair, 2),
            _ => {
                let (mut lanes, mut numbers) = (
                    std::mem::take(&mut self.lanes),
                    std::mem::take(&mut self.numbers),
                );
                lanes.resize(sizes.lanes(sizes.basis.len()), Lanes::ZERO);
                numbers.resize(sizes.numbers(), 0.0);
                self.descend_sized(candidate, goal, sizes, &mut lanes, &mut numbers);
                (self.lanes, self.numbers) = (lanes, numbers);
            }
        }
    }

    #[inline(always)]
    fn descend_sized(
        &mut self,
        candidate: &mut Candidate<N>,
        (length, enough, restart): (f64, f64, bool),
        sizes: Sizes,
        lanes: &mut [Lanes],
        numbers: &mut [f64],
    ) {
        let (points, degree) = (sizes.basis.len(), sizes.basis.speed_per_arm());
        self.best_points.resize(points, Point::splat(0.0));
        self.best_points[..points].copy_from_slice(&candidate.points[..points]);
        let mut best_arms = candidate.arms.each_ref().map(|arm| arm.length);
        // A restart first fits the control points to feet that are held still.
        let (mut sliding, mut previous) = (!restart, f64::INFINITY);
        // Free points have no trust region, so their damping adapts instead.
        let has_free_points = sizes.unknowns > 2;
        let mut caution = if has_free_points {
            30.0 * DAMPING
        } else {
            DAMPING
        };
        for _ in 0..=if has_free_points {
            2 * MAX_STEPS
        } else {
            MAX_STEPS
        } {
            let slid_square = self.linearise(candidate, sizes, sliding, lanes);
            let (mut damping, mut trust) = (0.0, f64::MAX);
            if sliding {
                let bends = candidate.points[..points]
                    .windows(3)
                    .map(|legs| legs[0] + legs[2] - legs[1] * 2.0);
                let bend = degree
                    * (degree - 1.0)
                    * bends
                        .fold(0.0, |most, bend| bend.dot(&bend).max(most))
                        .sqrt();
                // Feet that still slide were matched to first order only.
                let (estimate, doubt) = (
                    peak(self.squares.as_flattened()).sqrt(),
                    0.5 * bend * slid_square,
                );
                let error = estimate + doubt;
                if error < candidate.error {
                    (candidate.error, best_arms) =
                        (error, candidate.arms.each_ref().map(|arm| arm.length));
                    self.best_points[..points].copy_from_slice(&candidate.points[..points]);
                    candidate.feet.resize(self.feet.len() * WIDTH, 0.0);
                    candidate
                        .feet
                        .as_chunks_mut()
                        .0
                        .iter_mut()
                        .zip(&self.feet)
                        .for_each(|(kept, feet)| *kept = feet.0);
                }
                let settled =
                    (error - previous).abs() <= SETTLED * error && doubt <= SETTLED * error;
                if error <= enough || settled || !error.is_finite() {
                    break;
                }
                if has_free_points {
                    caution *= if error < previous { 0.4 } else { 4.0 };
                }
                // The curvature left out is about the error times the bending.
                (damping, trust, previous) = (
                    (caution * estimate * bend).max(1e-13 * length * length),
                    TRUST * length,
                    error,
                );
            }
            self.step(candidate, sizes, damping, trust, lanes, numbers);
            sliding = true;
        }
        candidate.points[..points].copy_from_slice(&self.best_points[..points]);
        (candidate.arms[0].length, candidate.arms[1].length) = best_arms.into();
    }

    /// Sums the normal equations at the end of `lanes`: the lower triangle, and the right-hand side
    /// as one more row. If `sliding`, each foot first moves to the nearest point that keeps the
    /// feet in order. Returns the square of the longest move.
    #[inline(always)]
    fn linearise(
        &mut self,
        candidate: &Candidate<N>,
        Sizes {
            basis,
            dimension,
            unknowns,
        }: Sizes,
        sliding: bool,
        lanes: &mut [Lanes],
    ) -> f64 {
        let (values, rest) = lanes.split_at_mut(basis.len());
        let (slopes, rest) = rest.split_at_mut(basis.len());
        let (residual, rest) = rest.split_at_mut(dimension);
        let (tangent, rest) = rest.split_at_mut(dimension);
        let (pulls, rest) = rest.split_at_mut(unknowns);
        let (alongs, system) = rest.split_at_mut(unknowns);
        let (points, arms, arm) = (
            &candidate.points[..basis.len()],
            &candidate.arms,
            unknowns - 2,
        );
        // The inner product of the directions in which two unknowns move their points, for b <= a.
        let arm_overlap = arms[0].direction.dot(&arms[1].direction);
        let overlap = |a: usize, b: usize| match (a.checked_sub(arm), b.checked_sub(arm)) {
            (Some(a), Some(b)) => {
                if a == b {
                    1.0
                } else {
                    arm_overlap
                }
            }
            (Some(a), None) => arms[a].direction.0[b % dimension],
            _ => f64::from(a % dimension == b % dimension),
        };
        system.fill(Lanes::ZERO);
        let (mut longest, mut floor) = (Lanes::ZERO, 0.0);
        let blocks = self
            .samples
            .chunks_exact(dimension)
            .zip(self.slides.chunks_exact_mut(unknowns));
        for (((samples, slides), feet), squares) in
            blocks.zip(&mut self.feet).zip(&mut self.squares)
        {
            basis.fill(*feet, values, slopes);
            let (mut speed, mut ahead) = (Lanes::splat(1e-200), Lanes::ZERO);
            for axis in 0..dimension {
                (residual[axis], tangent[axis]) = (samples[axis], Lanes::ZERO);
                for (j, point) in points.iter().enumerate() {
                    residual[axis] = residual[axis] - values[j] * point.0[axis];
                    tangent[axis] = tangent[axis] + slopes[j] * point.0[axis];
                }
                (speed, ahead) = (
                    speed + tangent[axis] * tangent[axis],
                    ahead + tangent[axis] * residual[axis],
                );
            }
            let reciprocal = Lanes::splat(f64::from(sliding)) / speed;
            let mut moved = (*feet + ahead * reciprocal).clamp(floor, 1.0);
            moved = moved.max(Lanes([floor, moved.0[0], moved.0[1], moved.0[2]]));
            moved = moved.max(Lanes([floor, floor, moved.0[0], moved.0[1]]));
            let slide = moved - *feet;
            (*feet, floor, longest) = (moved, moved.0[WIDTH - 1], longest.max(slide * slide));
            let mut square = Lanes::ZERO;
            for axis in 0..dimension {
                residual[axis] = residual[axis] - tangent[axis] * slide;
                square = square + residual[axis] * residual[axis];
            }
            *squares = square.0;

            for a in 0..unknowns {
                let (point, along, towards) = match a.checked_sub(arm) {
                    None => (
                        self.free.0 + a / dimension,
                        tangent[a % dimension],
                        residual[a % dimension],
                    ),
                    Some(side) => {
                        let (mut along, mut towards) = (Lanes::ZERO, Lanes::ZERO);
                        for axis in 0..dimension {
                            let share = arms[side].direction.0[axis];
                            (along, towards) = (
                                along + tangent[axis] * share,
                                towards + residual[axis] * share,
                            );
                        }
                        ([1, basis.len() - 2][side], along, towards)
                    }
                };
                (pulls[a], alongs[a]) = (values[point], values[point] * along);
                slides[a] = alongs[a] * reciprocal;
                for b in 0..a + 1 {
                    system[a * unknowns + b] = system[a * unknowns + b]
                        + pulls[a] * pulls[b] * overlap(a, b)
                        - slides[a] * alongs[b];
                }
                system[unknowns * unknowns + a] =
                    system[unknowns * unknowns + a] + pulls[a] * towards;
            }
        }
        longest.largest()
    }

    /// Solves the normal equations, with a cost of `damping` on sliding and no arm changing by
    /// more than `trust`, and moves the candidate and its feet.
    /// The free points are eliminated first, which leaves Lu and Wang's programme.
    #[inline(always)]
    fn step(
        &mut self,
        candidate: &mut Candidate<N>,
        sizes: Sizes,
        damping: f64,
        trust: f64,
        lanes: &[Lanes],
        numbers: &mut [f64],
    ) {
        let (size, arm) = (sizes.unknowns, sizes.unknowns - 2);
        let (changes, system) = numbers.split_at_mut(size);
        let sums = &lanes[lanes.len() - system.len()..];
        for a in 0..size {
            for b in 0..a + 1 {
                let sliding = self
                    .slides
                    .chunks_exact(size)
                    .fold(Lanes::ZERO, |sum, slides| sum + slides[a] * slides[b]);
                system[a * size + b] = (sums[a * size + b] + sliding * damping).sum();
            }
            system[size * size + a] = sums[size * size + a].sum();
        }
        for pivot in 0..arm {
            let diagonal = system[pivot * size + pivot].max(0.0) + 1e-14;
            system[pivot * size + pivot] = diagonal;
            for row in pivot + 1..=size {
                let factor = system[row * size + pivot] / diagonal;
                for column in pivot + 1..size.min(row + 1) {
                    system[row * size + column] -= factor * system[column * size + pivot];
                }
            }
        }
        let at = |row: usize, column: usize| system[row * size + column];
        let arms = candidate.best_arm_changes(
            [at(arm, arm), at(arm + 1, arm), at(arm + 1, arm + 1)],
            [at(size, arm), at(size, arm + 1)],
            trust,
        );
        candidate.extend_arms(arms);
        changes[arm..].copy_from_slice(&arms);
        for a in (0..arm).rev() {
            changes[a] =
                (a + 1..size).fold(at(size, a), |rest, b| rest - at(b, a) * changes[b]) / at(a, a);
            candidate.points[self.free.0 + a / sizes.dimension].0[a % sizes.dimension] +=
                changes[a];
        }
        for (feet, slides) in self.feet.iter_mut().zip(self.slides.chunks_exact(size)) {
            *feet = (0..size)
                .fold(*feet, |feet, a| feet - slides[a] * changes[a])
                .clamp(0.0, 1.0);
        }
    }
}
