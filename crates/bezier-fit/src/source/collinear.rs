//! Lines that pass through, and are parts of one line.

use super::{Run, Source, Stretch};
use crate::conditions::Conditions;
use crate::guards::TINY_SQUARE;

/// Makes a run of each series of kept lines that go straight on.
pub(crate) fn merge_collinear<'a, const N: usize>(
    stretches: Vec<Stretch<'a, N>>,
    source: &Source<N>,
    conditions: Conditions,
) -> Vec<Stretch<'a, N>> {
    let dimension = source.dimension();
    let mut merged: Vec<Stretch<'a, N>> = Vec::with_capacity(stretches.len());
    // The last point of the line in hand, if the last stretch is one.
    let mut line_end: Option<&[f64]> = None;
    for stretch in stretches {
        let Stretch::Kept {
            pieces,
            coordinates,
            ..
        } = &stretch
        else {
            line_end = None;
            merged.push(stretch);
            continue;
        };
        let touches = line_end.replace(&coordinates[coordinates.len() - dimension..])
            == Some(&coordinates[..dimension]);
        match merged.last_mut() {
            Some(line)
                if touches
                    && goes_straight(
                        source,
                        [line.pieces().start, pieces.start, pieces.end - 1],
                    ) =>
            {
                let pieces = line.pieces().start..pieces.end;
                *line = Stretch::Fitted(Run {
                    range: source.range_of(&pieces),
                    pieces,
                    conditions,
                    end_points: [
                        line.end_points(dimension)[0],
                        stretch.end_points(dimension)[1],
                    ],
                    curve: None,
                    outline: &[],
                });
            }
            _ => merged.push(stretch),
        }
    }
    merged
}

/// Whether the start of the second piece lies between the start of the first and the end of the last.
fn goes_straight<const N: usize>(source: &Source<N>, [first, second, last]: [usize; 3]) -> bool {
    let start = source.end_points(first)[0];
    let joint = source.end_points(second)[0] - start;
    let chord = source.end_points(last)[1] - start;
    let share = (joint.dot(&chord) / (chord.dot(&chord) + TINY_SQUARE)).clamp(0.0, 1.0);
    (joint - chord * share).norm() <= 0.01 * source.coincident
}
