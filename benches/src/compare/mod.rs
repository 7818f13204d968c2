//! Runs methods side by side on the same curves, and measures what they deliver.
//!
//! To add a method, implement [`Method`] and list it in [`methods`], or hand it to [`measure`]:
//!
//! ```
//! use bezier_fit::{Bezier, Nurbs, Parametric, Path};
//! use bezred_benches::compare::{Goal, Method, generated_curves, measure};
//!
//! struct Chord;
//!
//! impl Method for Chord {
//!     fn name(&self) -> &str {
//!         "one chord"
//!     }
//!
//!     fn fit(&self, curve: &Nurbs, _: Goal) -> Option<Path> {
//!         let ends = [curve.points().next()?, curve.points().last()?];
//!         Bezier::from_flat(curve.dimension(), ends.concat()).ok()?.to_path().ok()
//!     }
//! }
//!
//! let row = measure(&Chord, &generated_curves(10), Goal { degree: 1, tolerance: 1e-3 })?;
//! assert_eq!((row.segments, row.violations), (10, 10));
//! # Ok::<(), String>(())
//! ```

mod curves;
mod native;
mod ours;
mod planar_peers;
mod programs;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use bernstein_core::internal::clamped_uniform_knots;
use bezier_fit::{Curve, Nurbs, Parametric, Path, Segment};
use bezier_metrics::internal::best_bracket;
use bezier_metrics::{Gap, hausdorff_distance};
use rayon::prelude::*;

pub use self::curves::{Job, as_splines, generated_curves, jobs, unit_sized};

/// What a method is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The highest degree.
    pub degree: usize,
    /// The largest distance between the shapes.
    pub tolerance: f64,
}

/// A result for each curve, and the time of the fitting alone.
type Results = (Vec<Option<Curve>>, Duration);

/// A way to approximate a curve by polynomial segments.
pub trait Method {
    /// The label of its row.
    fn name(&self) -> &str;

    /// The segments, or `None` if the method fails on this curve.
    fn fit(&self, curve: &Nurbs, goal: Goal) -> Option<Path>;

    /// Whether the method is meant for this curve and degree. It sits out jobs that it is not.
    fn accepts(&self, _curve: &Nurbs, _degree: usize) -> bool {
        true
    }

    /// All results and the time of the fitting alone. Override it to use a batch call or another
    /// program.
    ///
    /// # Errors
    ///
    /// Why the method cannot run here.
    fn fit_all(
        &self,
        curves: &[Nurbs],
        goal: Goal,
    ) -> Result<(Vec<Option<Path>>, Duration), String> {
        let guarded = |curve| {
            catch_unwind(AssertUnwindSafe(|| self.fit(curve, goal)))
                .ok()
                .flatten()
        };
        Ok(timed(|| curves.iter().map(guarded).collect()))
    }

    /// The same, as the results are stored. Override it if they are B-splines, which have fewer
    /// points than their segments.
    ///
    /// # Errors
    ///
    /// Why the method cannot run here.
    fn fit_as_stored(&self, curves: &[Nurbs], goal: Goal) -> Result<Results, String> {
        let (paths, time) = self.fit_all(curves, goal)?;
        Ok((
            paths
                .into_iter()
                .map(|path| path.map(Curve::from))
                .collect(),
            time,
        ))
    }
}

/// A [`Method`] that works on many curves at once, as ours and the peers do.
trait BatchMethod {
    fn name(&self) -> &str;
    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool;
    fn fit_as_stored(&self, curves: &[Nurbs], goal: Goal) -> Result<Results, String>;
}

#[doc(hidden)]
impl<T: BatchMethod> Method for T {
    fn name(&self) -> &str {
        BatchMethod::name(self)
    }

    fn fit(&self, curve: &Nurbs, goal: Goal) -> Option<Path> {
        let (mut paths, _) = self.fit_all(std::slice::from_ref(curve), goal).ok()?;
        paths.pop()?
    }

    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool {
        BatchMethod::accepts(self, curve, degree)
    }

    fn fit_all(
        &self,
        curves: &[Nurbs],
        goal: Goal,
    ) -> Result<(Vec<Option<Path>>, Duration), String> {
        let (results, time) = BatchMethod::fit_as_stored(self, curves, goal)?;
        let paths = results.into_iter().map(|curve| curve?.to_path().ok());
        Ok((paths.collect(), time))
    }

    fn fit_as_stored(&self, curves: &[Nurbs], goal: Goal) -> Result<Results, String> {
        BatchMethod::fit_as_stored(self, curves, goal)
    }
}

/// Our methods and the peers.
pub fn methods() -> Vec<Box<dyn Method>> {
    let mut methods = ours::methods();
    methods.extend(programs::methods());
    methods.extend(planar_peers::methods());
    methods
}

/// The result and the least time of up to five runs; slow work runs once.
pub fn timed<T>(mut work: impl FnMut() -> T) -> (T, Duration) {
    let (began, mut least, mut runs) = (Instant::now(), Duration::MAX, 0);
    loop {
        let start = Instant::now();
        let result = work();
        (least, runs) = (least.min(start.elapsed()), runs + 1);
        if runs == 5 || began.elapsed() > Duration::from_secs(1) {
            return (result, least);
        }
    }
}

/// What one method did with one set of curves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row {
    /// The time of the fitting alone.
    pub time: Duration,
    /// Over all curves that did not fail.
    pub segments: usize,
    /// The largest Hausdorff distance, as a share of the tolerance.
    pub worst_error: f64,
    /// Curves whose result is farther away than the tolerance.
    pub violations: usize,
    /// Curves with no result, or one that is rational or above the degree. Circular arcs count as
    /// degree 1.
    pub failures: usize,
}

/// One result that is of the form asked for.
struct Judged {
    error: f64,
    segments: usize,
    points: usize,
}

/// Runs a method and measures its results, ignoring any error that it claims itself.
///
/// The error is that of a witness point, within 1% of the true Hausdorff distance and never above
/// it, so a violation that is counted is certain.
///
/// # Errors
///
/// Why the method cannot run here.
pub fn measure(method: &dyn Method, curves: &[Nurbs], goal: Goal) -> Result<Row, String> {
    Ok(measure_with_points(method, curves, goal)?.0)
}

/// [`measure`], and the number of points that the results store. A B-spline stores its control
/// points, segments share their joints, and an arc stores only its ends.
///
/// # Errors
///
/// Why the method cannot run here.
pub fn measure_with_points(
    method: &dyn Method,
    curves: &[Nurbs],
    goal: Goal,
) -> Result<(Row, usize), String> {
    let (results, time) = method.fit_as_stored(curves, goal)?;
    let is_allowed = |segment: Segment<'_>| match segment.bulge() {
        Some(_) => goal.degree == 1,
        None => segment.degree() <= goal.degree && segment.to_bezier().is_some(),
    };
    let judge = |(curve, result): (&Nurbs, Option<Curve>)| {
        let result = result?;
        let path = result
            .to_path()
            .ok()
            .filter(|path| path.segments().all(is_allowed))?;
        let bracket = best_bracket(hausdorff_distance(curve, &path, Gap::relative(0.01))).ok()?;
        let stored = |segment: Segment<'_>| segment.degree().min(goal.degree);
        Some(Judged {
            error: bracket.lower(),
            segments: path.segments().len(),
            points: match result {
                Curve::Nurbs(spline) => spline.points().len(),
                _ => 1 + path.segments().map(stored).sum::<usize>(),
            },
        })
    };
    // This takes far longer than fitting, and the clock has stopped.
    let judged: Vec<Judged> = curves.par_iter().zip(results).filter_map(judge).collect();
    let errors = judged.iter().map(|each| each.error);
    let row = Row {
        time,
        segments: judged.iter().map(|each| each.segments).sum(),
        worst_error: errors.clone().fold(0.0, f64::max) / goal.tolerance,
        violations: errors.filter(|&error| error > goal.tolerance).count(),
        failures: curves.len() - judged.len(),
    };
    Ok((row, judged.iter().map(|each| each.points).sum()))
}

/// A TrueType spline: its joints, halfway between the inner points, are those of even knots.
fn implied(points: &[[f64; 2]]) -> Option<Nurbs> {
    Nurbs::new(2, &clamped_uniform_knots(points.len(), 2), points, None).ok()
}

/// A path from segments of any parametrisation, given by their coordinates.
fn path_of<S: AsRef<[f64]>>(
    dimension: usize,
    segments: impl IntoIterator<Item = S>,
) -> Option<Path> {
    let mut builder = bezier_fit::PathBuilder::new(dimension);
    for (index, coordinates) in segments.into_iter().enumerate() {
        builder
            .push(index as f64..(index + 1) as f64, coordinates.as_ref(), None)
            .ok()?;
    }
    builder.build().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_are_counted_as_they_are_stored() {
        let jobs = jobs(&generated_curves(3));
        // For n segments in all: so many points for each, and so many more for each curve.
        for (title, name, each, more) in [
            ("to cubics", "bezred geometric", 3, 1),
            ("to lines or arcs in the plane", "bezred arcs g1", 1, 1),
            ("cubics to quadratics", "bezred TrueType", 1, 2),
            ("cubics to quadratics", "kurbo approx_spline", 1, 2),
        ] {
            let job = jobs.iter().find(|job| job.title == title).unwrap();
            let method = methods()
                .into_iter()
                .find(|method| method.name() == name)
                .unwrap();
            let goal = Goal {
                degree: job.degree,
                tolerance: 1e-3,
            };
            let (row, points) = measure_with_points(method.as_ref(), &job.curves, goal).unwrap();
            assert_eq!(
                points,
                each * row.segments + more * job.curves.len(),
                "{name}"
            );
        }
    }

    #[test]
    fn every_method_delivers_and_ours_meet_the_tolerance() {
        for job in jobs(&generated_curves(8)) {
            let goal = Goal {
                degree: job.degree,
                tolerance: 1e-3,
            };
            for method in methods().iter().filter(|method| job.suits(method.as_ref())) {
                match measure(method.as_ref(), &job.curves, goal) {
                    Ok(row) if method.name().starts_with("bezred") => assert!(
                        row.violations + row.failures == 0 && row.worst_error > 0.5,
                        "{row:?}"
                    ),
                    // A peer that is far off has been fed or read wrongly.
                    Ok(row) => assert!(
                        row.failures == 0 && row.worst_error < 100.0,
                        "{}: {row:?}",
                        method.name()
                    ),
                    Err(reason) => assert!(reason.starts_with("not installed"), "{reason}"),
                }
            }
        }
    }
}
