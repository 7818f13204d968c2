//! Linked members as one path each, with their ends moved together.

use std::borrow::Cow;
use std::ops::Range;

use bernstein_core::Segment;
use bernstein_core::internal::{
    RawSpan, Spans, UP, distance, dot, in_space, length, minus, overshoot, unit,
};
use bezier_io::{Curve, CurveError, IoError, Path, PathBuilder};

use super::links::Links;
use super::member::{Member, SLIGHT};

type Point = [f64; 3];

pub(super) struct Contour {
    /// The first of its members' records.
    pub(super) record: usize,
    /// `None` if that record's own curve is the whole contour. Otherwise segment i covers i to i + 1.
    pub(super) curve: Option<Result<Curve, IoError>>,
    pub(super) is_closed: bool,
    pub(super) depth: f64,
    pub(super) shift: f64,
}

/// Each runs the way that its first member does, and if it is closed starts with that.
pub(super) fn contours(members: &[Member], links: &Links) -> Vec<Contour> {
    let mut is_used = vec![false; members.len()];
    let mut contours = Vec::new();
    for (index, member) in members.iter().enumerate() {
        if is_used[index] {
            continue;
        }
        let entries = walk(links, 2 * index);
        entries.iter().for_each(|entry| is_used[entry / 2] = true);
        let is_linked = |end: usize| links.partner(end).is_some();
        let mut contour = Contour {
            record: member.record,
            curve: None,
            is_closed: member.is_closed() || is_linked(entries[0]),
            depth: entries
                .iter()
                .map(|entry| members[entry / 2].depth)
                .fold(0.0, f64::max),
            shift: member.shift,
        };
        if is_linked(2 * index) || is_linked(2 * index + 1) {
            let path = concatenate(members, links, &entries, &mut contour.shift);
            contour.curve = Some(path.map(Curve::from).map_err(IoError::from));
        }
        contours.push(contour);
    }
    contours
}

/// The end by which the contour through `start` enters each of its members, in order.
fn walk(links: &Links, start: usize) -> Vec<usize> {
    let onwards = |entry: &usize| links.partner(entry ^ 1).filter(|&next| next != start);
    let mut entries: Vec<usize> = std::iter::successors(Some(start), onwards).collect();
    if links.partner(entries[entries.len() - 1] ^ 1).is_none() {
        let backwards = |entry: &usize| links.partner(*entry).map(|exit| exit ^ 1);
        let earlier: Vec<usize> = std::iter::successors(backwards(&start), backwards).collect();
        entries.splice(..0, earlier.into_iter().rev());
    }
    entries
}

/// Also raises `shift` to how far any member is moved.
fn concatenate(
    members: &[Member],
    links: &Links,
    entries: &[usize],
    shift: &mut f64,
) -> Result<Path, CurveError> {
    let mut builder = PathBuilder::new(members[entries[0] / 2].path.dimension());
    let mut t = 0.0;
    for &entry in entries {
        let member = &members[entry / 2];
        let targets = [entry & !1, entry | 1].map(|end| meeting_point(members, links, end));
        let (mut path, moved) = with_ends(member, targets)?;
        if entry % 2 == 1 {
            path = Cow::Owned(path.reversed()?);
        }
        *shift = shift.max(member.shift_from(moved));
        for segment in path.segments() {
            builder.push_segment(t..t + 1.0, &segment)?;
            t += 1.0;
        }
    }
    builder.build()
}

/// Half way between two linked ends. If only rounding parts them it is a line's end, which the file
/// gives as it is meant.
fn meeting_point(members: &[Member], links: &Links, end: usize) -> Point {
    let other = links.partner(end).unwrap_or(end);
    let mut pair = [end, other];
    let degree = |end: usize| {
        let path = &members[end / 2].path;
        path.segment(end % 2 * (path.segments().len() - 1))
            .map(|segment| segment.degree())
    };
    pair.sort_by_key(|&end| (degree(end), end));
    let [a, b] = pair.map(|end| members[end / 2].ends[end % 2]);
    if distance(&a, &b) <= SLIGHT * members[end / 2].extent.min(members[other / 2].extent) {
        return a;
    }
    [0, 1, 2].map(|axis| a[axis].midpoint(b[axis]))
}

/// The member's path with other ends, and a bound on how far any point of it has moved.
fn with_ends(member: &Member, targets: [Point; 2]) -> Result<(Cow<'_, Path>, f64), CurveError> {
    if targets == member.ends {
        return Ok((Cow::Borrowed(&member.path), 0.0));
    }
    let of_ends = [0, 1].map(|side| distance(&targets[side], &member.ends[side]));
    let least = of_ends[0].max(of_ends[1]);
    let measured = |path: Path| {
        let moved = farthest_move(&member.path, &path);
        (Cow::Owned(path), moved)
    };
    // Turning an arc whose ends are close would swing the rest of it far. A move at rounding level
    // leaves an arc one in any case.
    let is_slight = least <= SLIGHT * member.extent
        && member
            .path
            .segments()
            .all(|segment| segment.bulge().is_none());
    let turned = (!is_slight)
        .then(|| move_ends(&member.path, targets, true).ok())
        .flatten()
        .map(measured);
    match turned.filter(|(_, moved)| *moved <= 2.0 * least + SLIGHT * member.extent) {
        Some(turned) => Ok(turned),
        None => move_ends(&member.path, targets, false).map(measured),
    }
}

/// The two paths have the same weights, so each point moves by a mean of the control points' moves.
fn farthest_move(before: &Path, after: &Path) -> f64 {
    let of_span = |(old, new): (RawSpan<'_>, Segment<'_>)| {
        let pairs = old
            .coordinates
            .chunks_exact(old.dimension)
            .zip(new.points());
        overshoot(old) * pairs.map(|(a, b)| distance(a, b)).fold(0.0, f64::max)
    };
    before
        .raw_spans()
        .zip(after.segments())
        .map(of_span)
        .fold(0.0, f64::max)
        * (1.0 + SLIGHT)
}

/// Moves only the segments at the ends. With `keeps_arcs`, an arc there is turned and scaled as a whole.
fn move_ends(path: &Path, targets: [Point; 2], keeps_arcs: bool) -> Result<Path, CurveError> {
    let segments: Vec<Segment<'_>> = path.segments().collect();
    let count = segments.len();
    let is_conic = |index: usize| {
        keeps_arcs
            && segments[index]
                .weights()
                .is_some_and(|weights| weights.len() == 3)
    };
    // Readers cut an arc into equal conics, of up to a quarter circle.
    let are_one_arc = |index: usize| {
        count > 1 && is_conic(index) && segments[index].weights() == segments[index + 1].weights()
    };
    let head = 0..1 + usize::from(are_one_arc(0));
    let tail = match count - head.end {
        0 => head.clone(),
        rest => count - 1 - usize::from(rest > 1 && are_one_arc(count - 2))..count,
    };
    let ends_of = |part: &Range<usize>| {
        [
            segments[part.start].ends()[0],
            segments[part.end - 1].ends()[1],
        ]
        .map(in_space)
    };
    let mut builder = PathBuilder::new(path.dimension());
    for (index, segment) in segments.iter().enumerate() {
        let part = if head.contains(&index) { &head } else { &tail };
        let old = ends_of(part);
        let new = [
            if part.start == 0 { targets[0] } else { old[0] },
            if part.end == count {
                targets[1]
            } else {
                old[1]
            },
        ];
        if !part.contains(&index) || new == old {
            builder.push_segment(segment.range(), segment)?;
            continue;
        }
        let degree = segment.degree();
        let is_arc = is_conic(index) || keeps_arcs && segment.bulge().is_some();
        let image = |(nth, point): (usize, Point)| match nth {
            0 if index == part.start => new[0],
            _ if nth == degree && index + 1 == part.end => new[1],
            _ if is_arc => similar(point, old, new),
            // An end takes its leg along, unless that is the other end's too.
            1 if degree > 2 => minus(point, minus(old[0], new[0])),
            _ if nth + 1 == degree && degree > 2 => minus(point, minus(old[1], new[1])),
            _ => point,
        };
        let points: Vec<Point> = segment
            .points()
            .map(in_space)
            .enumerate()
            .map(image)
            .collect();
        let flat = |points: &[Point]| -> Vec<f64> {
            points
                .iter()
                .flat_map(|point| &point[..path.dimension()])
                .copied()
                .collect()
        };
        let is_level = segment.normal() == Some(UP) && points[0][2] == points[degree][2];
        match segment
            .bulge()
            .filter(|_| is_arc && is_level && points[0] != points[degree])
        {
            Some(bulge) => builder.push_arc(
                segment.range(),
                &flat(&[points[0], points[degree]]),
                bulge,
                None,
            )?,
            None => builder.push(segment.range(), &flat(&points), segment.weights())?,
        }
    }
    builder.build()
}

/// The image of a point under the least turn, and the scaling, that take one chord to another. It is not
/// finite if there are none.
fn similar(point: Point, old: [Point; 2], new: [Point; 2]) -> Point {
    let chords = [old, new].map(|[start, end]| minus(end, start));
    let [from, to] = chords.map(|chord| unit(chord).unwrap_or([f64::NAN; 3]));
    let offset = minus(point, old[0]);
    // A turn is two reflections.
    let between = [0, 1, 2].map(|axis| from[axis] + to[axis]);
    let share = dot(between, offset) / (1.0 + dot(from, to));
    let scale = length(chords[1]) / length(chords[0]);
    [0, 1, 2].map(|axis| {
        new[0][axis]
            + scale * (offset[axis] - share * between[axis] + 2.0 * dot(from, offset) * to[axis])
    })
}
