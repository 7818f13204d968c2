//! What the trials of one quadratic and of a pair share.
//!
//! Samples sit at the quarters of each quadratic, so that the basis is constant, and their *feet*
//! slide along the cubic. The same feet then serve the certificate.

use bernstein_core::internal::Lanes;

use super::end::End;
use crate::certifier::{CubicCertifier, Quadratic, Sink};
use crate::source::{Block, Powers, Vector, WIDTH};

pub(super) const MAX_STEPS: usize = 10;

/// Added to |P′|², so that a foot at a cusp stays near it.
const LEAST_SPEED_SQUARE: f64 = 1e-12;

/// One quadratic or a pair, with the cubic's tangents at both ends. It has passed its certificate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part<const D: usize> {
    pub(super) ends: [End<D>; 2],
    pub(super) count: usize,
    pub(super) quadratics: [Quadratic<D>; 2],
}

impl<const D: usize> Part<D> {
    #[inline(always)]
    pub(super) fn accept(&self, certifier: &mut CubicCertifier<'_, D, impl Sink<D>>) -> bool {
        certifier.accept_quadratic(&self.quadratics[0])
            && (self.count == 1 || certifier.accept_quadratic(&self.quadratics[1]))
    }
}

/// What a trial found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial<const D: usize> {
    /// As a share of what is available; an estimate unless there is a part.
    pub(super) error: f64,
    pub(super) part: Option<Part<D>>,
}

impl<const D: usize> Trial<D> {
    #[inline(always)]
    pub(super) fn failed(error: f64) -> Self {
        Self {
            error: if error > 1.0 { error } else { 2.0 },
            part: None,
        }
    }
}

/// Samples seen from their feet on the cubic.
pub(super) struct Foot<const D: usize> {
    pub(super) slope: Vector<Block, D>,
    /// 1 / |P′|².
    pub(super) mobility: Block,
    /// How far each foot is from the nearest point, to first order.
    pub(super) slide: Block,
    /// From there to the sample.
    pub(super) normal: Vector<Block, D>,
    /// The square of what first order leaves out.
    pub(super) doubt: Block,
    /// |P″|² / 4.
    pub(super) bend: Block,
}

impl<const D: usize> Foot<D> {
    #[inline(always)]
    pub(super) fn of(powers: &Powers<Block, D>, samples: Vector<Block, D>, feet: Block) -> Self {
        let slope = powers.slope(feet);
        let residual = samples - powers.position(feet);
        let mobility = Block::splat(1.0) / (slope.square() + LEAST_SPEED_SQUARE);
        let slide = residual.dot(slope) * mobility;
        let bend = powers.bend(feet);
        let second_order = bend * (slide * slide);
        let across = second_order - slope * (second_order.dot(slope) * mobility);
        Self {
            slope,
            mobility,
            slide,
            normal: residual - slope * slide - across,
            doubt: second_order.square(),
            bend: bend.square(),
        }
    }
}

/// Keeps feet between the ends, and all but the last off them: at a standstill they would stay there.
#[inline(always)]
pub(super) fn between<const D: usize>(feet: Block, [from, to]: &[End<D>; 2]) -> Block {
    let margins = Lanes([0.002, 0.002, 0.002, 0.0]) * (to.t - from.t);
    feet.max(margins + from.t).min(Block::splat(to.t) - margins)
}

/// The same feet with the last at `t`.
#[inline(always)]
pub(super) fn ending(mut feet: Block, t: f64) -> Block {
    feet.0[WIDTH - 1] = t;
    feet
}
