//! The Hausdorff distance, by branch and bound.

mod nearest;

use std::collections::VecDeque;
use std::ops::Range;

use bernstein_core::internal::{Ratio, Spans, View};
use bernstein_core::{Parametric, with_lanes};

use self::nearest::{Foot, MAX_DEPTH, Target};
use crate::bracket::Goal;
use crate::error::{DistanceError, shared_dimension};
use crate::internal::{
    Difference, Enclosure, Frame, Operand, Pieces, WARP_DEGREE, WARP_NODES, Warp, accelerated,
    displacement,
};
use crate::{Bracket, Gap};

/// Brackets the Hausdorff distance: the farthest that a point of either curve is from the other.
///
/// Parametrisation and direction do not matter. [`Bracket::parameters`] gives the farthest point
/// found and its nearest point on the other curve.
///
/// The lower end is a point's proven distance from the whole other curve. For the upper end, each
/// stretch of one curve is matched to the other by a polynomial change of parameter, and their
/// difference is enclosed by its control points. That converges at sixth order, so curves that
/// coincide or run parallel are no slower than others. Both ends allow for rounding.
///
/// # Errors
///
/// When the dimensions differ or the gap is not positive, and [`DistanceError::GapNotReached`],
/// holding the best bracket found, when the gap is finer than rounding or a few seconds permit.
pub fn hausdorff_distance(
    a: &impl Parametric,
    b: &impl Parametric,
    gap: Gap,
) -> Result<Bracket, DistanceError> {
    between(a.view(), b.view(), gap)
}

fn between(a: View<'_>, b: View<'_>, gap: Gap) -> Result<Bracket, DistanceError> {
    let dimension = shared_dimension(&a, &b)?;
    let mut frame = Frame::default();
    frame.cover(
        dimension,
        &[a.control_coordinates(), b.control_coordinates()],
    );
    with_lanes!(dimension, N => {
        let mut curves = [Pieces::<N>::default(), Pieces::default()];
        curves[0].load(a, &frame)?;
        curves[1].load(b, &frame)?;
        bracket(curves.map(Target::new), &frame, gap)
    })
}

fn bracket<const N: usize>(
    curves: [Target<N>; 2],
    frame: &Frame,
    gap: Gap,
) -> Result<Bracket, DistanceError> {
    let [a, b] = curves.each_ref().map(|curve| &curve.pieces);
    let degree = a.degree().max(b.degree());
    let radius = a.radius().max(b.radius());
    // The lower end evaluates a point, and halves the other curve's offset from it.
    let nearest_rounding = displacement((MAX_DEPTH + 6) * degree + N + 16, true, 2.0 * radius);
    let rounding = a.error()
        + b.error()
        + nearest_rounding.max(Difference::<N>::rounding(degree, degree, true, radius));
    let pieces = a.list().len() + b.list().len();
    let mut search = Search {
        curves: &curves,
        goal: gap.goal(frame, rounding)?,
        lower: 0.0,
        reached: 0.0,
        upper: 0.0,
        parameters: [a.list()[0].start, b.list()[0].start],
        budget: (1 << 22) / (1 + N * degree * degree / 256) + 4096 * pieces,
        difference: Difference::default(),
        queue: VecDeque::new(),
    };
    search.run();
    search
        .goal
        .bracket(frame, [search.lower, search.upper], search.parameters)
}

/// A part of a piece of one curve, whose distance from the other curve is still to be bounded.
struct Stretch {
    curve: usize,
    piece: usize,
    /// In the piece's unit parameter.
    part: Range<f64>,
    depth: usize,
    /// A point of the other curve near the stretch.
    hint: Foot,
}

struct Search<'a, const N: usize> {
    curves: &'a [Target<N>; 2],
    goal: Goal,
    /// A bound on the witness's distance from below, and the distance to the nearest point found.
    lower: f64,
    reached: f64,
    /// The largest bound of the stretches settled so far.
    upper: f64,
    parameters: [f64; 2],
    /// The work left, in halvings.
    budget: usize,
    difference: Difference<N>,
    queue: VecDeque<Stretch>,
}

impl<const N: usize> Search<'_, N> {
    /// What examining a stretch costs, in halvings.
    const STRETCH_COST: usize = 16;
    /// A cut within this share of a stretch's end would make no progress.
    const LEAST_CUT: f64 = 1e-9;

    /// Breadth first, so that the lower end has seen everything before any place is refined.
    fn run(&mut self) {
        let mut first = true;
        for curve in 0..2 {
            let mut hint = Foot {
                piece: 0,
                at: 0.5,
                distance: f64::INFINITY,
            };
            for piece in 0..self.curves[curve].pieces.list().len() {
                hint = self.probe(curve, piece, 0.5, hint, std::mem::take(&mut first));
                self.queue.push_back(Stretch {
                    curve,
                    piece,
                    part: 0.0..1.0,
                    depth: 0,
                    hint,
                });
            }
        }
        while let Some(stretch) = self.queue.pop_front() {
            self.examine(&stretch);
        }
    }

    /// Finds a point of the other curve near a point of `curve`, and raises the lower end if no
    /// point is within the distance reached so far.
    fn probe(&mut self, curve: usize, piece: usize, at: f64, hint: Foot, first: bool) -> Foot {
        let from = &self.curves[curve];
        let to = &self.curves[1 - curve];
        let point = from.pieces.position(from.piece(piece), Ratio::unit(at));
        let nearby = to.project(&point, hint.piece, hint.at);
        let enough = if first {
            -1.0
        } else {
            self.reached + 0.1 * self.goal.slack(self.reached)
        };
        if nearby.distance <= enough {
            return nearby;
        }
        let (foot, lower) = to.nearest(
            &point,
            nearby,
            enough,
            |distance| 0.2 * self.goal.slack(distance),
            &mut self.budget,
        );
        if first || lower > self.lower {
            (self.lower, self.reached) = (lower, foot.distance);
            self.upper = self.upper.max(foot.distance);
            for (side, piece, at) in [(curve, piece, at), (1 - curve, foot.piece, foot.at)] {
                let piece = self.curves[side].piece(piece);
                self.parameters[side] = Ratio::unit(at).of_range(&(piece.start..piece.end));
            }
        }
        foot
    }

    /// Settles a stretch, or queues its two parts.
    fn examine(&mut self, stretch: &Stretch) {
        let &Stretch {
            curve,
            piece,
            ref part,
            depth,
            hint,
        } = stretch;
        let from = &self.curves[curve];
        let to = &self.curves[1 - curve];
        self.budget = self.budget.saturating_sub(Self::STRETCH_COST);
        let middle = part.start.midpoint(part.end);
        let centre = self.probe(curve, piece, middle, hint, false);

        // Follow the centre's foot outwards in both directions, within its piece.
        let nodes = WARP_NODES.map(|node| Ratio::unit(node).of_range(part));
        let mut feet = [centre; WARP_DEGREE + 1];
        for (node, neighbour) in [(2, 2), (3, 3), (1, 2), (0, 1), (4, 3), (5, 4)] {
            let point = from
                .pieces
                .position(from.piece(piece), Ratio::unit(nodes[node]));
            feet[node] = to.project(&point, centre.piece, feet[neighbour].at);
        }
        let farthest = (0..=WARP_DEGREE).fold(0, |best, node| {
            if feet[node].distance > feet[best].distance {
                node
            } else {
                best
            }
        });
        if feet[farthest].distance > self.reached {
            self.probe(curve, piece, nodes[farthest], feet[farthest], false);
        }

        let accepted = self.lower + self.goal.slack(self.lower);
        let last_chance = self.budget == 0
            || depth == 2 * MAX_DEPTH
            || middle <= part.start
            || middle >= part.end;
        if last_chance || feet[farthest].distance <= accepted {
            let upper = self.enclose(
                stretch,
                centre.piece,
                &Warp::through(feet.map(|foot| foot.at)),
                accepted,
            );
            if last_chance || upper <= accepted {
                self.upper = self.upper.max(upper);
                return;
            }
        }

        // Where the feet run off their piece, cutting there leaves a part that one warp can match.
        let off_piece = [0, WARP_DEGREE]
            .into_iter()
            .filter(|&end| feet[end].at == 0.0 || feet[end].at == 1.0);
        let mut crossings = off_piece.map(|end| {
            from.project(
                &to.pieces
                    .position(to.piece(centre.piece), Ratio::unit(feet[end].at)),
                piece,
                middle,
            )
            .at
        });
        let margin = Self::LEAST_CUT * (part.end - part.start);
        let crossing = crossings
            .find(|&at| depth % 4 < 3 && part.start + margin < at && at < part.end - margin);
        let cut = crossing.unwrap_or(middle);
        for (part, hint) in [
            (part.start..cut, feet[1]),
            (cut..part.end, feet[WARP_DEGREE - 1]),
        ] {
            self.queue.push_back(Stretch {
                curve,
                piece,
                part,
                depth: depth + 1,
                hint,
            });
        }
    }

    /// An upper bound on the stretch's distance from one piece of the other curve.
    fn enclose(&mut self, stretch: &Stretch, other: usize, warp: &Warp, accepted: f64) -> f64 {
        let from = &self.curves[stretch.curve];
        let to = &self.curves[1 - stretch.curve];
        let own = Operand {
            domain: 0.0..1.0,
            ..from
                .pieces
                .operand(from.piece(stretch.piece), stretch.part.clone())
        };
        let mut found = Enclosure::default();
        accelerated::<N, _>(
            #[inline(always)]
            || {
                self.difference.set_warped(
                    &own,
                    to.pieces.points(to.piece(other)),
                    to.piece(other).rational,
                    warp,
                );
            },
        );
        self.difference.enclose(&mut found, accepted, accepted, 6);
        found.upper
    }
}
