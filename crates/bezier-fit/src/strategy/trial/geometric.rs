//! The candidate nearest to the source in shape: Gauss–Newton on the normal distances.
//!
//! The candidate is Q(u) = Σ Bⱼ(u) Pⱼ. Each sample S of the source is matched with a *foot* u, which
//! leaves the residual r = S − Q(u). We minimise Σ |r|² over the control points and the feet.
//!
//! An unknown xₐ moves one control point Pⱼ along a unit vector eₐ: a free point along an axis, or
//! the end of a leg along its tangent. That moves Q(u) by xₐ mₐ, where mₐ = Bⱼ(u) eₐ. With T = Q′(u),
//! sliding the foot by δ moves Q(u) by δ T, so to first order the residual becomes
//!
//! ```text
//! r − Σₐ xₐ mₐ − δ T.
//! ```
//!
//! Each δ is in one residual only, so it can be solved for at once. First the foot slides by
//! r·T / |T|², which makes r normal to the candidate. From there its best δ is −Σₐ xₐ sₐ, with the
//! *slide* sₐ = mₐ·T / |T|². Putting that in, and charging λδ² for sliding, leaves the normal equations
//!
//! ```text
//! Σ_b x_b Σ_samples (mₐ·m_b − |T|² sₐ s_b + λ sₐ s_b)  =  Σ_samples mₐ·r.
//! ```
//!
//! The damping λ stands in for the curvature that a first-order model leaves out. A descent takes
//! turns to [`linearise`](GaussNewton::linearise), which sums these equations over four samples at
//! a time, and to [`step`](GaussNewton::step), which solves them.

use bernstein_core::internal::{Coefficient, Lanes, Point, is_small};
use bezier_metrics::internal::accelerated;

use super::basis::Basis;
use super::candidate::Candidate;
use super::design::DesignMatrix;
use super::scratch::{Scratch, Sizes, Storage, Terms};
use crate::guards::{LEAST_DAMPING, TINY_SQUARE};
use crate::source::{Block, WIDTH};
use crate::strategy::arc_length::ArcLength;
use crate::strategy::peak::peak;

/// With more unknowns a step costs more than it saves, so only the legs and feet move.
const MAX_UNKNOWNS: usize = 64;

/// With more control points, a fresh start is too ill-conditioned.
const MAX_RESTARTED_POINTS: usize = 11;

const MAX_STEPS: usize = 8;

/// A step that changes the error by less than this share is the last.
const SETTLED: f64 = 0.04;

/// A step is not worth measuring if it promises less than this share of Σ |r|².
const LEAST_GAIN: f64 = 0.02;

/// A descent is given up if two steps leave its error this many times that of an earlier one.
const BEATEN: f64 = 2.0;

/// No step changes a leg by more than this share of the arc length.
const TRUST: f64 = 0.15;

/// λ as a share of the curvature that is left out, which is about the error times |Q″|.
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
pub(super) fn can_restart(design: &DesignMatrix, dimension: usize) -> bool {
    design.basis.len() <= MAX_RESTARTED_POINTS && design.free.len() * dimension < MAX_UNKNOWNS
}

/// What one descent is after.
#[derive(Clone, Copy)]
struct Goal {
    /// It stops at an error this small.
    enough: f64,
    arc_length: f64,
    /// Whether to fit the control points to the feet as they stand before any foot slides.
    restarts: bool,
}

/// The solver, with buffers that are reused from trial to trial.
#[derive(Debug, Default)]
pub(super) struct GaussNewton<const N: usize> {
    sizes: Sizes,
    /// The control point that the first unknowns move.
    first_free: usize,
    /// S: for each block of samples, each coordinate.
    samples: Vec<Block>,
    /// u: for each block.
    feet: Vec<Block>,
    /// s: for each block, each unknown.
    slides: Vec<Block>,
    /// |r|²: for each block.
    squares: Vec<[f64; WIDTH]>,
    best_points: Vec<Point<N>>,
    storage: Storage,
}

impl<const N: usize> GaussNewton<N> {
    /// Takes up a started candidate.
    #[inline(always)]
    pub(super) fn prepare(
        &mut self,
        candidate: &mut Candidate<N>,
        design: &DesignMatrix,
        dimension: usize,
        arc_length: f64,
    ) {
        // A very short leg is a corner in all but name, and a very long one makes a loop.
        let typical = arc_length / design.basis.speed_per_leg();
        for leg in &mut candidate.legs {
            leg.narrow(0.03 * typical, 4.5 * typical);
        }
        let coordinates = Some(design.free.len() * dimension).filter(|&count| count < MAX_UNKNOWNS);
        self.sizes = Sizes {
            basis: design.basis,
            dimension,
            unknowns: coordinates.unwrap_or(0) + 2,
        };
        self.first_free = design.free.start;

        let blocks = candidate.samples.as_chunks::<WIDTH>().0;
        self.samples.resize(blocks.len() * dimension, Block::ZERO);
        for (block, axes) in blocks.iter().zip(self.samples.chunks_exact_mut(dimension)) {
            for (axis, lanes) in axes.iter_mut().enumerate().take(N) {
                *lanes = Block::from_fn(|lane| block[lane].0[axis]);
            }
        }
        self.feet.resize(blocks.len(), Block::ZERO);
        self.squares.resize(blocks.len(), [0.0; WIDTH]);
        self.slides
            .resize(blocks.len() * self.sizes.unknowns, Block::ZERO);
    }

    /// Descends from `start`, and keeps the outcome if it beats the candidate's error so far.
    /// Stops early at an error of `enough`.
    pub(super) fn descend(
        &mut self,
        candidate: &mut Candidate<N>,
        arc: &ArcLength,
        start: Start<'_>,
        enough: f64,
    ) {
        let goal = Goal {
            enough,
            arc_length: arc.total(),
            restarts: !matches!(start, Start::Parametric),
        };
        accelerated::<N, _>(
            #[inline(always)]
            || {
                self.place_feet(candidate, arc, start);
                // The usual sizes get unrolled loops, and scratch space that can stay in registers.
                match self.sizes {
                    Sizes::PLANE_CUBIC if const { is_small(N) } => {
                        self.iterate(candidate, goal, Sizes::PLANE_CUBIC.on(&mut Sizes::small()))
                    }
                    Sizes::SPACE_CUBIC if const { is_small(N) } => {
                        self.iterate(candidate, goal, Sizes::SPACE_CUBIC.on(&mut Sizes::small()))
                    }
                    Sizes::PLANE_PAIR if const { is_small(N) } => {
                        self.iterate(candidate, goal, Sizes::PLANE_PAIR.on(&mut Sizes::small()))
                    }
                    sizes => {
                        let mut storage = std::mem::take(&mut self.storage);
                        self.iterate(candidate, goal, sizes.on_growing(&mut storage));
                        self.storage = storage;
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn place_feet(&mut self, candidate: &Candidate<N>, arc: &ArcLength, start: Start<'_>) {
        for (index, feet) in self.feet.iter_mut().enumerate() {
            let block = |all: &[f64]| Lanes(all.as_chunks().0[index]);
            let share = block(arc.shares());
            *feet = match start {
                Start::Parametric => block(&candidate.shares),
                Start::ArcLength(bend) => share + (share - share * share) * bend,
                Start::Like(offsets) => (share + block(offsets)).clamp(0.0, 1.0),
            };
        }
    }

    #[inline(always)]
    fn iterate(&mut self, candidate: &mut Candidate<N>, goal: Goal, mut scratch: Scratch<'_>) {
        let Sizes {
            basis, unknowns, ..
        } = scratch.sizes;
        let count = basis.len();
        self.best_points.resize(count, Point::ZERO);
        self.best_points[..count].copy_from_slice(&candidate.points[..count]);
        let mut best_legs = candidate.legs.each_ref().map(|leg| leg.length);
        // Free points have no trust region, so their damping starts high and adapts instead.
        let has_free_points = unknowns > 2;
        let mut caution = if has_free_points {
            30.0 * DAMPING
        } else {
            DAMPING
        };
        let steps = if has_free_points {
            2 * MAX_STEPS
        } else {
            MAX_STEPS
        };
        let earlier_best = candidate.error;
        let mut previous = f64::INFINITY;
        for step in 0..=steps {
            let feet_slide = step > 0 || !goal.restarts;
            let longest_slide_square = self.linearise(candidate, feet_slide, &mut scratch);
            let mut is_linear = false;
            let mut damping = 0.0;
            let mut trust = f64::MAX;
            if feet_slide {
                let estimate = peak(self.squares.as_flattened()).sqrt();
                // The residuals are right only to first order in the feet's last slide.
                let bend = largest_bend(basis, &candidate.points[..count]);
                let doubt = 0.5 * bend * longest_slide_square;
                let error = estimate + doubt;
                if error < candidate.error {
                    candidate.error = error;
                    candidate.set_feet(&self.feet);
                    best_legs = candidate.legs.each_ref().map(|leg| leg.length);
                    self.best_points[..count].copy_from_slice(&candidate.points[..count]);
                }
                let is_settled =
                    (error - previous).abs() <= SETTLED * error && doubt <= SETTLED * error;
                let is_beaten = step >= 2 && estimate > BEATEN * earlier_best;
                if error <= goal.enough || is_settled || is_beaten || !error.is_finite() {
                    break;
                }
                is_linear = !has_free_points && doubt <= SETTLED * error;
                if has_free_points {
                    caution *= if error < previous { 0.4 } else { 4.0 };
                }
                damping = (caution * estimate * bend)
                    .max(LEAST_DAMPING * goal.arc_length * goal.arc_length);
                trust = TRUST * goal.arc_length;
                previous = error;
            }
            let gain = self.step(candidate, damping, trust, &mut scratch);
            if is_linear && gain <= LEAST_GAIN * self.squares.as_flattened().iter().sum::<f64>() {
                break;
            }
        }
        candidate.points[..count].copy_from_slice(&self.best_points[..count]);
        for (leg, length) in candidate.legs.iter_mut().zip(best_legs) {
            leg.length = length;
        }
    }

    /// Slides the feet, if they may, and sums the normal equations without their damping.
    /// Returns the square of the longest slide.
    #[inline(always)]
    fn linearise(
        &mut self,
        candidate: &Candidate<N>,
        feet_slide: bool,
        scratch: &mut Scratch<'_>,
    ) -> f64 {
        let Scratch {
            sizes, terms, sums, ..
        } = scratch;
        let points = &candidate.points[..sizes.basis.len()];
        sums.clear();
        let mut longest = Block::ZERO;
        let mut last_foot = 0.0;
        let blocks = self
            .samples
            .chunks_exact(sizes.dimension)
            .zip(self.slides.chunks_exact_mut(sizes.unknowns));
        for (((samples, slides), feet), squares) in
            blocks.zip(&mut self.feet).zip(&mut self.squares)
        {
            terms.evaluate(sizes.basis, points, samples, *feet);
            // This is one step of `project`, on terms that the equations need anyway. Calling that
            // makes geometric fits of CAD curves 15 to 35% slower.
            // 1 / |T|², or 0 to hold the feet still.
            let mobility = Block::splat(f64::from(feet_slide))
                / (dot(terms.tangent, terms.tangent) + TINY_SQUARE);
            let moved = in_order(
                *feet + dot(terms.tangent, terms.residual) * mobility,
                last_foot,
            );
            let slide = moved - *feet;
            for axis in 0..sizes.dimension {
                terms.residual[axis] = terms.residual[axis] - terms.tangent[axis] * slide;
            }
            *squares = dot(terms.residual, terms.residual).0;
            *feet = moved;
            last_foot = moved.0[WIDTH - 1];
            longest = longest.max(slide * slide);

            for (a, slide) in slides.iter_mut().enumerate() {
                let unknown = sizes.unknown(a, self.first_free);
                let weight = terms.values[unknown.point];
                terms.weights[a] = weight;
                terms.advances[a] = weight * unknown.component(candidate, terms.tangent);
                *slide = terms.advances[a] * mobility;
                for b in 0..a + 1 {
                    let cosine = unknown.cosine(&sizes.unknown(b, self.first_free), candidate);
                    sums.add(
                        a,
                        b,
                        weight * terms.weights[b] * cosine - *slide * terms.advances[b],
                    );
                }
                sums.add_right(a, weight * unknown.component(candidate, terms.residual));
            }
        }
        longest.largest()
    }

    /// Solves the normal equations with no leg changing by more than `trust`, and moves the
    /// candidate and its feet. Eliminating the free points leaves Lu and Wang's programme for the legs.
    /// Returns about how much that lowers Σ |r|².
    #[inline(always)]
    fn step(
        &mut self,
        candidate: &mut Candidate<N>,
        damping: f64,
        trust: f64,
        scratch: &mut Scratch<'_>,
    ) -> f64 {
        let Scratch {
            sizes,
            sums,
            equations,
            changes,
            ..
        } = scratch;
        let all_slides = self.slides.chunks_exact(sizes.unknowns);
        equations.clear();
        for a in 0..sizes.unknowns {
            for b in 0..a + 1 {
                let sliding = all_slides
                    .clone()
                    .fold(Block::ZERO, |sum, slides| sum + slides[a] * slides[b]);
                equations.add(a, b, (sums.at(a, b) + sliding * damping).sum());
            }
            equations.add_right(a, sums.right(a).sum());
        }
        equations.solve(
            changes,
            #[inline(always)]
            |hessian, descent| candidate.move_legs(hessian, descent, trust),
        );
        for (a, change) in changes[..sizes.unknowns - 2].iter().enumerate() {
            candidate.points[self.first_free + a / sizes.dimension].0[a % sizes.dimension] +=
                change;
        }
        for (feet, slides) in self.feet.iter_mut().zip(all_slides) {
            *feet = (0..sizes.unknowns)
                .fold(*feet, |feet, a| feet - slides[a] * changes[a])
                .clamp(0.0, 1.0);
        }
        (0..sizes.unknowns)
            .map(|a| changes[a] * sums.right(a).sum())
            .sum()
    }
}

impl Terms<'_> {
    /// Sets B, r and T for one block of samples.
    #[inline(always)]
    fn evaluate<const N: usize>(
        &mut self,
        basis: Basis,
        points: &[Point<N>],
        samples: &[Block],
        feet: Block,
    ) {
        if basis == Basis::Bernstein(3) {
            // Powers take half the operations, and these terms only steer.
            let [a, b, c] = [
                points[1] - points[0],
                points[2] - points[1],
                points[3] - points[2],
            ];
            let powers = [a * 3.0, (b - a) * 3.0, c - b - (b - a)];
            let square = feet * feet;
            self.values[2] = (square - square * feet) * 3.0;
            self.values[1] = (feet - square) * 3.0 - self.values[2];
            for (axis, &sample) in samples.iter().enumerate() {
                let [first, second, third] =
                    [powers[0].0[axis], powers[1].0[axis], powers[2].0[axis]];
                let quadratic = feet * second + square * third;
                self.residual[axis] = sample - points[0].0[axis] - (quadratic + first) * feet;
                self.tangent[axis] = quadratic + quadratic + (square * third + first);
            }
            return;
        }
        basis.fill(feet, self.values, self.slopes);
        for (axis, &sample) in samples.iter().enumerate() {
            self.residual[axis] = sample;
            self.tangent[axis] = Block::ZERO;
            for (j, point) in points.iter().enumerate() {
                self.residual[axis] = self.residual[axis] - self.values[j] * point.0[axis];
                self.tangent[axis] = self.tangent[axis] + self.slopes[j] * point.0[axis];
            }
        }
    }
}

/// The inner product of two vectors for each sample.
#[inline(always)]
fn dot(a: &[Block], b: &[Block]) -> Block {
    (1..a.len()).fold(a[0] * b[0], |sum, axis| sum + a[axis] * b[axis])
}

/// Raises each foot to those before it, from `least` on: the match never runs backwards.
#[inline(always)]
fn in_order(feet: Block, least: f64) -> Block {
    let feet = feet.clamp(least, 1.0);
    let feet = feet.max(feet.behind(least));
    feet.max(Lanes([least, least, feet.0[0], feet.0[1]]))
}

/// An upper bound on |Q″|.
#[inline(always)]
fn largest_bend<const N: usize>(basis: Basis, points: &[Point<N>]) -> f64 {
    let differences = points
        .windows(3)
        .map(|three| three[0] + three[2] - three[1] * 2.0);
    let largest = differences.fold(0.0, |largest, difference| {
        difference.dot(&difference).max(largest)
    });
    basis.speed_per_leg() * (basis.speed_per_leg() - 1.0) * largest.sqrt()
}
