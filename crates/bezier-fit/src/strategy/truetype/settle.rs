//! Moves a draft's points onto a grid, to those nodes nearby that make its largest miss least.
//!
//! A quadratic depends on three points in a row, so dynamic programming over pairs of nodes finds them.

use bernstein_core::internal::{Coefficient, Lanes};

use super::draft::{Draft, Miss, SAMPLES, basis};
use super::grid::Grid;
use crate::source::{Planar, Vector};

/// A point's nodes are the best so many of those within `RADIUS` steps along either axis.
const NODES: usize = 10;
const RADIUS: i32 = 3;

/// A choice that misses by this many tolerances is not followed up.
const HOPELESS: f64 = 1.15;

/// A quadratic's misses, across the cubic and along it.
type Misses = Vector<Lanes<SAMPLES>, 2>;

/// Whether there are nodes that may pass. With `prefers_nearest` those are taken if they seem to.
#[inline(always)]
pub(super) fn settle(grid: Grid, draft: &mut Draft<'_>, prefers_nearest: bool) -> bool {
    for index in 0..draft.masters.list.len() {
        let mut nodes: Vec<Vec<Planar>> = (0..draft.count + 2)
            .map(|point| nodes_near(grid, draft, index, point, 0))
            .collect();
        let mut chosen = prefers_nearest
            .then(|| choose(draft, index, &nodes, 0.97))
            .flatten();
        if chosen.is_none() {
            (1..=draft.count)
                .for_each(|point| nodes[point] = nodes_near(grid, draft, index, point, RADIUS));
            chosen = choose(draft, index, &nodes, HOPELESS);
        }
        let Some(polygon) = chosen else { return false };
        draft.polygons[index * polygon.len()..][..polygon.len()].copy_from_slice(&polygon);
    }
    true
}

/// In the frame, for a point of one master.
fn nodes_near(
    grid: Grid,
    draft: &Draft<'_>,
    index: usize,
    point: usize,
    radius: i32,
) -> Vec<Planar> {
    let Draft { masters, count, .. } = *draft;
    let master = &masters.list[index];
    let polygon = &draft.polygons[index * (count + 2)..][..count + 2];
    let step = grid.step * masters.scale;
    let centre = masters.enter(master, grid.nearest(masters.leave(master, polygon[point])));
    let mut nodes: Vec<Planar> = (-radius..=radius)
        .flat_map(|x| {
            (-radius..=radius).map(move |y| centre + Vector([x, y].map(f64::from)) * step)
        })
        .filter(|&node| {
            (point != 1 || draft.is_on_tangent(master, 0, node - polygon[0], Some(grid)))
                && (point != count
                    || draft.is_on_tangent(master, 1, node - polygon[count + 1], Some(grid)))
        })
        .collect();
    if nodes.len() > NODES {
        let [across, along] = axes(draft, index, (point - 1) * SAMPLES + SAMPLES / 2 - 1);
        let cost = |node: &Planar| {
            let change = *node - polygon[point];
            change.dot(across).powi(2) + change.dot(along).powi(2) + 0.03 * change.square()
        };
        nodes.select_nth_unstable_by(NODES, |a, b| cost(a).total_cmp(&cost(b)));
        nodes.truncate(NODES);
    }
    nodes
}

/// Unit vectors across the cubic and along it. The second shrinks as far as the foot will follow this master.
#[inline(always)]
fn axes(draft: &Draft<'_>, index: usize, sample: usize) -> [Planar; 2] {
    let masters = &draft.masters.list;
    let misses = &draft.misses[sample * masters.len()..][..masters.len()];
    let pull = |miss: &Miss| miss.weight * miss.slope.square();
    let total: f64 = misses.iter().map(pull).sum();
    if pull(&misses[index]) <= 0.0 {
        return [Vector([1.0, 0.0]), Vector([0.0, 1.0])];
    }
    let along = misses[index].slope.unit();
    [
        along.left(),
        along * (1.0 - pull(&misses[index]) / total).max(0.0).sqrt(),
    ]
}

/// The best polygon of these nodes for one master, if it seems within so many tolerances.
#[inline(always)]
fn choose(
    draft: &Draft<'_>,
    index: usize,
    nodes: &[Vec<Planar>],
    limit: f64,
) -> Option<Vec<Planar>> {
    let Draft { masters, count, .. } = *draft;
    let polygon = &draft.polygons[index * (count + 2)..];
    let limit = (limit * masters.list[index].tolerance).powi(2);
    // For each pair of nodes in a row: the least largest square up to them, and the node before them then.
    let mut costs = [[0.0; NODES]; NODES];
    let mut earlier = vec![[[0_u8; NODES]; NODES]; count];
    for quadratic in 0..count {
        let mut now = Misses::ZERO;
        let mut by_move = [[Misses::ZERO; 2]; 3];
        for lane in 0..SAMPLES {
            let sample = quadratic * SAMPLES + lane;
            for (part, axis) in axes(draft, index, sample).into_iter().enumerate() {
                now.0[part].0[lane] = draft.misses[sample * masters.list.len() + index]
                    .offset
                    .dot(axis);
                for (by_move, factor) in by_move.iter_mut().zip(basis(sample, count)) {
                    by_move[0].0[part].0[lane] = factor * axis.0[0];
                    by_move[1].0[part].0[lane] = factor * axis.0[1];
                }
            }
        }
        let [first, second, third] = [0, 1, 2].map(|which| {
            let changes = nodes[quadratic + which]
                .iter()
                .map(|&node| node - polygon[quadratic + which]);
            changes
                .map(|Vector([x, y])| by_move[which][0] * x + by_move[which][1] * y)
                .collect::<Vec<Misses>>()
        });
        let mut next = [[f64::INFINITY; NODES]; NODES];
        for (a, b) in (0..first.len()).flat_map(|a| (0..second.len()).map(move |b| (a, b))) {
            if costs[a][b] > limit {
                continue;
            }
            let known = now + first[a] + second[b];
            for (c, &change) in third.iter().enumerate() {
                let cost = (known + change)
                    .square()
                    .0
                    .into_iter()
                    .fold(costs[a][b], |a, b| if b > a { b } else { a });
                if cost < next[b][c] {
                    next[b][c] = cost;
                    earlier[quadratic][b][c] = a as u8;
                }
            }
        }
        costs = next;
    }
    let last = (0..NODES)
        .filter(|&node| costs[node][0] <= limit)
        .min_by(|&a, &b| costs[a][0].total_cmp(&costs[b][0]))?;
    let mut chosen = vec![0; count + 2];
    chosen[count] = last;
    for quadratic in (0..count).rev() {
        chosen[quadratic] =
            usize::from(earlier[quadratic][chosen[quadratic + 1]][chosen[quadratic + 2]]);
    }
    Some(
        nodes
            .iter()
            .zip(chosen)
            .map(|(nodes, node)| nodes[node])
            .collect(),
    )
}
