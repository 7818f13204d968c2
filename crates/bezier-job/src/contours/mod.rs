//! Loose curves become contours, and those get an order for cutting.

mod chain;
mod duplicates;
mod findings;
mod links;
mod member;
mod order;
mod tree;

use std::collections::{HashMap, HashSet};

use bezier_io::Record;
use bezier_io::internal::without_case;

pub(crate) use self::findings::Joining;
pub use self::findings::OpenEnd;
use self::links::Links;
use self::member::Member;
pub(crate) use self::order::put_inner_first;

/// Chains the curves of each layer and colour. A contour takes the place and the labels of its first curve.
pub(crate) fn join(
    records: &mut Vec<Record>,
    gap: f64,
    tolerance_of: &dyn Fn(&Record) -> Option<f64>,
) -> Joining {
    let mut joiner = Joiner {
        stays: vec![true; records.len()],
        records,
        gap,
        tolerance_of,
        joining: Joining::default(),
    };
    for members in joiner.groups() {
        joiner.join(members);
    }
    let Joiner { stays, joining, .. } = joiner;
    let mut stays = stays.into_iter();
    records.retain(|_| stays.next() == Some(true));
    joining
}

struct Joiner<'a> {
    records: &'a mut [Record],
    /// For each record, whether it is in the result.
    stays: Vec<bool>,
    gap: f64,
    tolerance_of: &'a dyn Fn(&Record) -> Option<f64>,
    joining: Joining,
}

impl Joiner<'_> {
    fn member(&self, index: usize) -> Option<Member> {
        let record = &self.records[index];
        let tolerance = (self.tolerance_of)(record).unwrap_or(f64::INFINITY);
        // One that is going to fail would take its whole contour along.
        let is_flat = record.depth() == 0.0 || record.depth() < tolerance;
        Member::new(index, record, self.gap, tolerance).filter(|_| is_flat)
    }

    /// Takes the curves out of the result, by layer, colour and dimension.
    fn groups(&mut self) -> Vec<Vec<Member>> {
        let mut groups: Vec<Vec<Member>> = Vec::new();
        let mut group_of_pen = HashMap::new();
        for (index, record) in self.records.iter().enumerate() {
            let Some(member) = self.member(index) else {
                self.joining.passed_over += usize::from(record.curve().is_ok());
                continue;
            };
            self.joining.curves += 1;
            self.stays[index] = false;
            if member.is_point() {
                self.joining.specks += 1;
                continue;
            }
            let pen = (
                record.layer().map(without_case),
                record.colour(),
                member.path.dimension(),
            );
            let group = *group_of_pen.entry(pen).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(member);
        }
        groups
    }

    /// Puts the contours of one group into the result.
    fn join(&mut self, mut members: Vec<Member>) {
        self.joining.duplicates += duplicates::drop_from(&mut members);
        let mut links = Links::new(&members, self.gap);
        let specks = links.drop_specks(&mut members);
        if specks > 0 {
            self.joining.specks += specks;
            links = Links::new(&members, self.gap);
        }
        let open_ends = links.open_ends(&members, self.records);
        self.joining.open_ends.extend(open_ends);
        for gap in links.closed_gaps(&members) {
            self.joining.gaps += 1;
            self.joining.widest_gap = self.joining.widest_gap.max(gap);
        }
        let mut twins: HashSet<usize> = twins_among(&members).collect();
        let contours = chain::contours(&members, &links);
        drop(members);
        let has_new_loops = contours
            .iter()
            .any(|contour| contour.is_closed && contour.curve.is_some());
        let mut closed = Vec::new();
        for contour in contours {
            self.joining.open += usize::from(!contour.is_closed);
            closed.extend(contour.is_closed.then_some(contour.record));
            self.stays[contour.record] = true;
            self.records[contour.record].stand_for(contour.curve, contour.depth, contour.shift);
        }
        if has_new_loops {
            twins.extend(self.drop_repeated_loops(&closed));
        }
        self.joining.closed += closed.iter().filter(|&&record| self.stays[record]).count();
        self.joining.duplicates_kept += twins.len();
    }

    /// Two arcs repeat a circle only once they are joined. Returns the records that stay all the same.
    fn drop_repeated_loops(&mut self, closed: &[usize]) -> Vec<usize> {
        let mut loops: Vec<Member> = closed
            .iter()
            .filter_map(|&record| self.member(record))
            .collect();
        loops
            .iter()
            .for_each(|member| self.stays[member.record] = false);
        self.joining.duplicates += duplicates::drop_from(&mut loops);
        for member in &loops {
            self.stays[member.record] = true;
            self.records[member.record].stand_for(None, member.depth, member.shift);
        }
        twins_among(&loops).collect()
    }
}

fn twins_among(members: &[Member]) -> impl Iterator<Item = usize> {
    let twins = members.iter().filter(|member| member.is_twin);
    twins.map(|member| member.record)
}
