//! The fewest G¹ arcs through the nodes: a breadth-first search over joints and their tangents.
//!
//! An arc that leaves a node in a given direction and ends at another has no freedom left, and its
//! last tangent is the mirror image of its first. So each *state*, a node and a tangent, leads to one
//! state at every node that it can reach. A biarc, whose joint is off the source, meets the tangent
//! at the end. Tangents are free to differ from the source's, which makes the arcs as long as those
//! with kinks.

use std::ops::Range;

use super::chord::{Chord, Vector2};
use super::limits::Limits;
use super::nodes::{Nodes, PER_ARC, StuckAt};
use crate::guards::TINY;
use crate::source::WIDTH;

/// A level keeps the states that are at most this many nodes behind its farthest.
const DEPTH: usize = PER_ARC * 3 / 5;

/// No arc is tried over more nodes than this.
const LONGEST: usize = 2 * PER_ARC;

/// A node keeps one state for each step of this many times allowed / length in the tangent's angle,
/// where the length is that of the longest arc there.
const ANGLE_STEP: f64 = 2.0;

/// Tangents that differ by less than this are one.
const SAME_TANGENT: f64 = 1e-6;

/// What is to be joined.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) nodes: &'a Nodes,
    /// Unit vectors, forwards, at the first node and the last.
    pub(super) tangents: [Vector2; 2],
    pub(super) allowed: f64,
    pub(super) limits: Limits,
}

/// One arc of a plan, by its end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Planned {
    pub(super) node: usize,
    pub(super) position: Vector2,
    pub(super) bulge: f64,
}

#[derive(Clone, Copy, Debug)]
struct State {
    node: usize,
    tangent: Vector2,
    /// The state that the arc to this one leaves, and its bulge.
    parent: usize,
    bulge: f64,
}

#[derive(Debug, Default)]
pub(super) struct Sweep {
    /// Level by level, each with its farthest nodes first.
    states: Vec<State>,
    next: Vec<State>,
    /// For each node, a bit for every angle that the next level has there.
    taken: Vec<u64>,
    pub(super) plan: Vec<Planned>,
}

impl Sweep {
    /// Fills the plan, or else returns the farthest node that was reached.
    #[inline(always)]
    pub(super) fn search(&mut self, problem: &Problem<'_>) -> Result<(), StuckAt> {
        let last = problem.nodes.last();
        self.states.clear();
        self.states.push(State {
            node: 0,
            tangent: problem.tangents[0],
            parent: 0,
            bulge: 0.0,
        });
        self.taken.clear();
        self.taken.resize(last + 1, 0);
        let mut level = 0..1;
        let mut farthest = 0;
        // Later levels may fall back for a while, to come at the end from another direction.
        let mut patience = 2;
        while !level.is_empty() && patience > 0 {
            if self.finish(problem, level.clone()) {
                return Ok(());
            }
            let start = self.states.len();
            self.expand(problem, level);
            level = start..self.states.len();
            match self.states.get(start) {
                Some(state) if state.node > farthest => farthest = state.node,
                _ => patience -= 1,
            }
        }
        Err(StuckAt(farthest))
    }

    /// Appends the next level.
    #[inline(always)]
    fn expand(&mut self, problem: &Problem<'_>, level: Range<usize>) {
        let Problem {
            nodes,
            allowed,
            limits,
            ..
        } = *problem;
        // The last arc needs nodes to be measured against.
        let last = nodes.last().saturating_sub(WIDTH);
        let mut farthest = 0_usize;
        let mut parent = level.start;
        self.next.clear();
        for group in self.states[level].chunk_by(|a, b| a.node == b.node) {
            let from = group[0].node;
            let mut misses = 0;
            for to in
                (from + WIDTH).max(farthest.saturating_sub(DEPTH))..(from + LONGEST).min(last) + 1
            {
                let chord = Chord::new(nodes.position(from), nodes.position(to));
                let Some([least, largest]) = nodes.bulges_within(&chord, [from, to], allowed)
                else {
                    misses += 1;
                    if misses == 2 {
                        break;
                    }
                    continue;
                };
                let along = (nodes.position(to + 1) - nodes.position(to - 1))
                    * (0.5 * PER_ARC as f64 / (ANGLE_STEP * allowed));
                for (index, state) in group.iter().enumerate() {
                    let wanted = chord.bulge_from(state.tangent);
                    let Some(bulge) = Some(wanted)
                        .filter(|wanted| (least..=largest).contains(wanted))
                        .and_then(|wanted| limits.admit(wanted, chord.length))
                    else {
                        continue;
                    };
                    let tangent = if bulge == 0.0 {
                        chord.direction
                    } else {
                        chord.mirror(state.tangent)
                    };
                    let bit = 1_u64.wrapping_shl(along.cross(tangent).floor() as i64 as u32);
                    if self.taken[to] & bit == 0 {
                        self.taken[to] |= bit;
                        self.next.push(State {
                            node: to,
                            tangent,
                            parent: parent + index,
                            bulge,
                        });
                        farthest = farthest.max(to);
                    }
                }
            }
            parent += group.len();
        }
        for state in &self.next {
            self.taken[state.node] = 0;
        }
        self.next.retain(|state| state.node + DEPTH >= farthest);
        self.next.sort_by_key(|state| std::cmp::Reverse(state.node));
        self.states.extend_from_slice(&self.next);
    }

    /// Fills the plan if one arc, or else a biarc, leads from a level to the end.
    #[inline(always)]
    fn finish(&mut self, problem: &Problem<'_>, level: Range<usize>) -> bool {
        let last = problem.nodes.last();
        // Pieces of one length look best, so the nearer states come first.
        let mut near = level
            .rev()
            .filter(|&index| last - self.states[index].node <= LONGEST + PER_ARC / 2);
        self.plan.clear();
        let arc = |index: usize| Some((index, problem.last_arc(&self.states[index])?));
        let biarc = |index: usize| Some((index, problem.last_biarc(&self.states[index])?));
        // The plan is gathered from its end.
        let mut index = if let Some((index, arc)) = near.clone().find_map(arc) {
            self.plan.push(arc);
            index
        } else if let Some((index, [first, second])) = near.find_map(biarc) {
            self.plan.extend([second, first]);
            index
        } else {
            return false;
        };
        while index > 0 {
            let State {
                node,
                parent,
                bulge,
                ..
            } = self.states[index];
            self.plan.push(Planned {
                node,
                position: problem.nodes.position(node),
                bulge,
            });
            index = parent;
        }
        self.plan.reverse();
        true
    }
}

impl Problem<'_> {
    /// The arc to the last node, if that happens to have the right tangent.
    #[inline(always)]
    fn last_arc(&self, state: &State) -> Option<Planned> {
        let node = self.nodes.last();
        let position = self.nodes.position(node);
        let chord = Chord::new(self.nodes.position(state.node), position);
        if (chord.mirror(state.tangent) - self.tangents[1]).square() > SAME_TANGENT * SAME_TANGENT {
            return None;
        }
        let bulge = self.admit(&chord, chord.bulge_from(state.tangent), [state.node, node])?;
        Some(Planned {
            node,
            position,
            bulge,
        })
    }

    /// The joints of all biarcs between two tangents lie on one circle through both ends, which turns
    /// as far as the tangents do. Its points that are nearest to the nodes are tried.
    #[inline(always)]
    fn last_biarc(&self, state: &State) -> Option<[Planned; 2]> {
        let last = self.nodes.last();
        let [start, end] = [self.nodes.position(state.node), self.nodes.position(last)];
        let whole = Chord::new(start, end);
        let [from, to] = [state.tangent, self.tangents[1]];
        let cosine = 0.5 * (from + to).length();
        let sine = (0.5 * (from - to).length()).copysign(from.cross(to));
        let locus = sine / (1.0 + cosine);
        let curvature = 2.0 * sine / whole.length.max(TINY);
        let first = (state.node + WIDTH).max(last.saturating_sub(PER_ARC * 5 / 4));
        let count = (last + 1 - WIDTH)
            .min(state.node + PER_ARC * 5 / 4)
            .saturating_sub(first);
        // From the middle outwards.
        for step in 0..count {
            let node = first
                + if step % 2 == 0 {
                    count / 2 + step / 2
                } else {
                    count / 2 - step.div_ceil(2)
                };
            let point = self.nodes.position(node);
            let seen = whole.see(point.0);
            let offset = seen.offset(locus);
            if offset.abs() > self.allowed {
                continue;
            }
            // The gradient of F has the length 1 + κd, for the distance d.
            let gradient = whole.direction * (curvature * (seen.x - 0.5 * whole.length))
                - whole.direction.left() * (cosine + curvature * seen.y);
            let length = gradient.length();
            let position = point - gradient * (2.0 * offset / (length * (1.0 + length)));
            let chord = Chord::new(position, end);
            let Some(second) = self.admit(&chord, -chord.bulge_from(to), [node, last]) else {
                continue;
            };
            let tangent = chord.mirror(to);
            let chord = Chord::new(start, position);
            // Ends that nearly coincide do not fix the circle.
            if (chord.mirror(from) - tangent).square() > SAME_TANGENT * SAME_TANGENT {
                continue;
            }
            if let Some(bulge) = self.admit(&chord, chord.bulge_from(from), [state.node, node]) {
                return Some([
                    Planned {
                        node,
                        position,
                        bulge,
                    },
                    Planned {
                        node: last,
                        position: end,
                        bulge: second,
                    },
                ]);
            }
        }
        None
    }

    #[inline(always)]
    fn admit(&self, chord: &Chord, bulge: f64, between: [usize; 2]) -> Option<f64> {
        let bulge = self.limits.admit(bulge, chord.length)?;
        self.nodes
            .are_within(chord, bulge, between, self.allowed)
            .then_some(bulge)
    }
}
