//! Loose curves become contours, and those get an order for cutting.

mod chain;
mod duplicates;
mod links;
mod member;
mod order;
mod tree;

use std::collections::HashMap;
use std::fmt;

use bezier_io::{Parametric, Record};
use serde::Serialize;

use self::links::Links;
use self::member::Member;
pub(crate) use self::order::put_inner_first;
use crate::summary::counted;

/// An end of a contour that joining has left open.
#[derive(Clone, Debug, Serialize)]
pub struct OpenEnd {
    id: Option<String>,
    layer: Option<String>,
    place: Vec<f64>,
    gap: f64,
    #[serde(rename = "branch")]
    is_branch: bool,
}

impl OpenEnd {
    /// The id of the input's curve that ends here.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Its two or three coordinates.
    pub fn place(&self) -> &[f64] {
        &self.place
    }

    /// The distance to the nearest other open end of its layer and colour.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// Whether it is open because more than two ends meet here.
    pub fn is_branch(&self) -> bool {
        self.is_branch
    }

    pub(crate) fn in_space(&self) -> [f64; 3] {
        bernstein_core::internal::in_space(&self.place)
    }
}

impl fmt::Display for OpenEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = bernstein_core::internal::largest_magnitude(&self.place);
        let digits =
            |x: f64, count: usize| format!("{x:.0$e}", count - 1).parse().unwrap_or(x) + 0.0;
        let shown = if self.place.get(2) == Some(&0.0) {
            &self.place[..2]
        } else {
            &self.place
        };
        let place: Vec<String> = shown
            .iter()
            .map(|&x| digits(if x.abs() < 1e-12 * size { 0.0 } else { x }, 8).to_string())
            .collect();
        write!(f, "({})", place.join(", "))?;
        self.id
            .iter()
            .try_for_each(|id| write!(f, ", curve {id}"))?;
        self.layer
            .iter()
            .try_for_each(|layer| write!(f, ", layer {layer}"))?;
        let cause = if self.is_branch {
            "a branch, where "
        } else {
            ""
        };
        let gap = digits(self.gap, 3);
        match gap {
            0.0 | 1e-4..1e9 => write!(f, ": {cause}the nearest gap is {gap}"),
            _ => write!(f, ": {cause}the nearest gap is {gap:e}"),
        }
    }
}

/// What joining did.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Joining {
    curves: usize,
    closed: usize,
    open: usize,
    duplicates: usize,
    /// Curves of no length, which are dropped too.
    points: usize,
    /// Those that are not in two or three dimensions, or not flat enough for the output.
    passed_over: usize,
    pub(crate) open_ends: Vec<OpenEnd>,
}

impl fmt::Display for Joining {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "joined: {} into {} and {} open",
            counted(self.curves, "curve"),
            counted(self.closed, "closed contour"),
            self.open
        )?;
        let others = [
            (self.duplicates, "duplicate", "dropped"),
            (self.points, "curve", "of no length dropped"),
            (
                self.passed_over,
                "curve",
                "passed over, for a dimension or a depth that contours cannot have",
            ),
        ];
        let mut present = others.into_iter().filter(|&(count, ..)| count > 0);
        present.try_for_each(|(count, noun, fate)| write!(f, "; {} {fate}", counted(count, noun)))
    }
}

/// Chains the curves of each layer and colour. A contour takes the place and the labels of its first curve.
pub(crate) fn join(
    records: &mut Vec<Record>,
    gap: f64,
    tolerance_of: &dyn Fn(&Record) -> Option<f64>,
) -> Joining {
    let mut joining = Joining::default();
    let mut groups: Vec<Vec<Member>> = Vec::new();
    let mut group_of_pen = HashMap::new();
    let mut stays = vec![true; records.len()];
    for (index, record) in records.iter().enumerate() {
        let Ok(curve) = record.curve() else { continue };
        let tolerance = tolerance_of(record).unwrap_or(f64::INFINITY);
        // One that is going to fail would take its whole contour along.
        let is_flat = record.depth() == 0.0 || record.depth() < tolerance;
        let Some(member) = Member::new(index, record, gap.min(0.5 * tolerance)).filter(|_| is_flat)
        else {
            joining.passed_over += 1;
            continue;
        };
        joining.curves += 1;
        stays[index] = false;
        if member.is_point() {
            joining.points += 1;
            continue;
        }
        let pen = (
            record.layer().map(str::to_uppercase),
            record.colour(),
            curve.dimension(),
        );
        let group = *group_of_pen.entry(pen).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(member);
    }
    for mut members in groups {
        joining.duplicates += duplicates::drop_from(&mut members);
        let links = Links::new(&members, gap);
        for open in links.open_ends(&members) {
            let member = &members[open.end / 2];
            let record = &records[member.record];
            joining.open_ends.push(OpenEnd {
                id: record.id().map(str::to_owned),
                layer: record.layer().map(str::to_owned),
                place: member.ends[open.end % 2][..member.path.dimension()].to_vec(),
                gap: open.gap,
                is_branch: open.is_branch,
            });
        }
        for contour in chain::contours(&members, &links) {
            *(if contour.is_closed {
                &mut joining.closed
            } else {
                &mut joining.open
            }) += 1;
            stays[contour.record] = true;
            records[contour.record].stand_for(contour.curve, contour.depth, contour.shift);
        }
    }
    let mut stays = stays.into_iter();
    records.retain(|_| stays.next() == Some(true));
    joining
}
