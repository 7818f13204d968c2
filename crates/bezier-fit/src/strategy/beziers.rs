//! Bézier segments of one degree, each as long as the tolerance allows.

use bernstein_core::Continuity;

use super::greedy::{Step, Stepper};
use super::search::{Search, Template, Workspace};
use super::trial::{Basis, Candidate};
use super::{Stop, Strategy};
use crate::certifier::{Certifier, Chain, Rejection};
use crate::source::{End, EndPoint, Run};
use crate::task::Task;

#[derive(Debug, Default)]
pub(super) struct Beziers<const N: usize>(Workspace<N>);

impl<const N: usize> Strategy<N> for Beziers<N> {
    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        Search::<N, OfDegree>::new(task, run, certifier, &mut self.0).cover(max_segments)
    }
}

#[derive(Clone, Copy)]
struct OfDegree(usize);

impl Template for OfDegree {
    fn basis(self, _: [Continuity; 2]) -> Basis {
        Basis::Bernstein(self.0)
    }

    fn submit<const N: usize>(
        candidate: &Candidate<N>,
        end_points: [EndPoint<'_>; 2],
        task: &Task<'_, N>,
        certifier: &mut Certifier<N>,
    ) -> Result<(), Rejection> {
        certifier.submit(task, &candidate.proposal(end_points))
    }
}

impl<const N: usize> Stepper<N> for Search<'_, N, OfDegree> {
    fn chain(&mut self) -> &mut Chain {
        &mut self.certifier.chain
    }

    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step<N>> {
        let template = OfDegree(self.task.options.degree);
        let mut control = self.control(from, guess);
        let mut may_halve = true;
        while self.advance(&mut control, from, template) {
            // Where two segments will do and one will not, their best lengths do not matter.
            if may_halve && control.expects_two() {
                may_halve = false;
                if self.split(from, from.t.midpoint(self.run.range.end), 2) {
                    return Some(Step::Finished);
                }
            }
        }
        let end = control.has_passed().then(|| self.best().ends[1])?;
        let Err(error) = self.submit_best() else {
            return Some(Step::To {
                end,
                guess: control.guess_after(end.t),
            });
        };
        let shorter = self.control(from, 0.0).short_of(end.t, error);
        self.longest_proven(shorter, from, template)
    }

    fn split(&mut self, from: &End<N>, t: f64, _: usize) -> bool {
        self.submit_two(from, t, [OfDegree(self.task.options.degree); 2])
    }
}
