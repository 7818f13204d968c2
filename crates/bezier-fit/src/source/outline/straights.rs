//! The edges that should be lines.

use std::ops::Range;

use bernstein_core::Continuity;

use super::{Edge, Outline, Shape};
use crate::options::CORNER_ANGLE;
use crate::source::turn_of;

/// Straights are looked for among edges that keep to these shares of the flatness. The finest come
/// first, since a looser chord runs on into the curves at its ends.
const FINENESS: [f64; 3] = [1.0 / 1024.0, 1.0 / 16.0, 1.0];

/// A straight is at least this many times as long as the flatness.
const LEAST_LENGTH: f64 = 8.0;

/// It is this many times as long as its neighbours. The chord across an inflection has about 3.
const STANDS_OUT: f64 = 4.5;

/// A fine edge that turns by more degrees than this into the next is a tread of a staircase.
const STEP: f64 = 30.0;

impl<const N: usize> Outline<'_, N> {
    /// Appends the edges of the stretches between two corners.
    pub(super) fn trace_around_straights(&self, stretches: Range<usize>, edges: &mut Vec<Edge<N>>) {
        let coarse = self.trace(stretches.clone(), self.flatness);
        match &coarse[..] {
            [only] if only.shape < Shape::Curved && self.allows_line(only) => {
                edges.push(straight(only))
            }
            _ => self.trace_at(stretches, &FINENESS, &coarse, edges),
        }
    }

    fn trace_at(
        &self,
        stretches: Range<usize>,
        levels: &[f64],
        coarse: &[Edge<N>],
        edges: &mut Vec<Edge<N>>,
    ) {
        let traced = self.trace(stretches.clone(), levels[0] * self.flatness);
        let is_straight = |index: usize| self.is_straight(&traced, index, levels[0], coarse);
        if let [_] = levels {
            return edges.extend(
                traced
                    .iter()
                    .enumerate()
                    .map(|(index, edge)| match is_straight(index) {
                        true => straight(edge),
                        false => Edge {
                            may_be_line: edge.shape <= Shape::Line
                                && !self.keeps_tangents
                                && self.allows_line(edge),
                            ..edge.clone()
                        },
                    }),
            );
        }
        let mut done = stretches.start;
        for edge in (0..traced.len())
            .filter(|&index| is_straight(index))
            .map(|index| &traced[index])
        {
            if done < edge.stretches.start {
                self.trace_at(done..edge.stretches.start, &levels[1..], coarse, edges);
            }
            edges.push(straight(edge));
            done = edge.stretches.end;
        }
        if done < stretches.end {
            self.trace_at(done..stretches.end, &levels[1..], coarse, edges);
        }
    }

    fn is_straight(
        &self,
        edges: &[Edge<N>],
        index: usize,
        fineness: f64,
        coarse: &[Edge<N>],
    ) -> bool {
        let edge = &edges[index];
        let length = edge.chord.length();
        if edge.shape != Shape::Line || length < LEAST_LENGTH * self.flatness {
            return false;
        }
        // Several vertices exactly in line are no accident.
        let is_ruled = fineness == FINENESS[0] && edge.stretches.len() > 2;
        let stands_out_from = |other: &Edge<N>| {
            let turn = (other.chord.vector().unit() - edge.chord.vector().unit()).norm();
            let is_step = fineness < 1.0 && turn > turn_of(STEP);
            other.shape > Shape::Line
                || !is_step && (is_ruled || length >= STANDS_OUT * other.chord.length())
        };
        let mut neighbours = [index.wrapping_sub(1), index + 1]
            .into_iter()
            .filter_map(|other| edges.get(other));
        // It must not be a mere part of what is straight at the tolerance's scale.
        let first = coarse.partition_point(|other| other.stretches.end <= edge.stretches.start);
        let mut overlapping = coarse[first..]
            .iter()
            .take_while(|other| other.stretches.start < edge.stretches.end);
        neighbours.all(stands_out_from)
            && overlapping.all(|other| other.chord.length() <= 2.0 * length)
            && self.allows_line(edge)
    }

    /// Whether an edge's chord keeps the tangents that have to be kept.
    fn allows_line(&self, edge: &Edge<N>) -> bool {
        let is_aligned = |side: usize, degrees: f64| {
            (self.own_motions(edge)[side].travel.unit() - edge.chord.vector().unit()).norm()
                <= turn_of(degrees)
        };
        if self.keeps_tangents {
            let keeps_more = |place| matches!(place, Continuity::C(1..) | Continuity::G2);
            return !self.conditions.places().into_iter().any(keeps_more)
                && is_aligned(0, 0.0)
                && is_aligned(1, 0.0);
        }
        let vertices = [edge.stretches.start, edge.stretches.end];
        (0..2).all(|side| !self.is_smooth_at(vertices[side]) || is_aligned(side, CORNER_ANGLE))
    }
}

fn straight<const N: usize>(edge: &Edge<N>) -> Edge<N> {
    Edge {
        is_straight: true,
        may_be_line: true,
        ..edge.clone()
    }
}
