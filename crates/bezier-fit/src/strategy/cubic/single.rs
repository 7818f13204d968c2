//! The quadratic whose middle point is where the tangents cross.

use super::end::End;
use super::parts::{Foot, MAX_STEPS, Part, Trial, between, ending};
use crate::certifier::{CubicCertifier, QUARTERS, Sink};
use crate::source::{Block, Vector};

/// The square of [`PARALLEL`](crate::guards::PARALLEL).
const PARALLEL_SQUARE: f64 = 1e-18;

/// Added to both ends' speeds, so that two standstills share a chord evenly.
const CREEP: f64 = 1e-9;

/// The error is found `closely` if it is to steer a search.
#[inline(always)]
pub(super) fn fit<const D: usize>(
    certifier: &CubicCertifier<'_, D, impl Sink<D>>,
    ends: &[End<D>; 2],
    closely: bool,
) -> Trial<D> {
    let [from, to] = ends;
    let Some(middle) = crossing(from, to) else {
        return Trial::failed(f64::INFINITY);
    };
    let available = certifier.available();
    let powers = certifier.cubic().powers.splat();
    let rest = Block::splat(1.0) - QUARTERS;
    let samples = from.position.splat() * (rest * rest)
        + middle.splat() * (rest * QUARTERS * 2.0)
        + to.position.splat() * (QUARTERS * QUARTERS);
    let mut feet = QUARTERS * (to.t - from.t) + from.t;
    for _ in 0..MAX_STEPS {
        let foot = Foot::of(&powers, samples, feet);
        feet = between(feet + foot.slide, ends);
        let distance = foot.normal.square().largest().sqrt();
        let doubt = foot.doubt.largest().sqrt();
        if distance - 4.0 * doubt > available {
            return Trial::failed(distance / available);
        }
        if doubt <= 0.05 * available {
            break;
        }
    }
    let quadratic = certifier.measure_quadratic(
        from.t,
        ending(feet, to.t),
        [from.position, middle, to.position],
        closely,
    );
    Trial {
        error: quadratic.distance() / available,
        part: (quadratic.distance() <= available).then_some(Part {
            ends: *ends,
            count: 1,
            quadratics: [quadratic; 2],
        }),
    }
}

/// Where the tangents cross, if that is ahead of both ends.
#[inline(always)]
fn crossing<const D: usize>(from: &End<D>, to: &End<D>) -> Option<Vector<f64, D>> {
    let chord = to.position - from.position;
    let across = |vector: Vector<f64, D>| vector - from.direction * vector.dot(from.direction);
    let turn = across(to.direction);
    let length = chord.length();
    let share = || (to.speed + CREEP) / (from.speed + to.speed + 2.0 * CREEP);
    let back = match turn.square() > PARALLEL_SQUARE {
        true => across(chord).dot(turn) / turn.square(),
        // Tangents on one line cross everywhere, so the cubic's own end speeds decide.
        false => length * share().clamp(0.01, 0.99),
    };
    let rest = chord - to.direction * back;
    let forth = rest.dot(from.direction);
    let least = |end: &End<D>| 1e-4 * (0.5 * end.speed * (to.t - from.t)).max(0.1 * length);
    let meets = (rest - from.direction * forth).square() <= 4.0 * PARALLEL_SQUARE * back * back;
    (meets && forth > least(from) && back > least(to))
        .then(|| from.position + from.direction * forth)
}
