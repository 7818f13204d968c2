//! bezier-fit in its main settings.

use std::time::Duration;

use bezier_fit::{Continuity, Fit, Metric, Nurbs, Options, Path, fit, fit_batch, flatten};

use super::native::{Native, control_points, streamed};
use super::{Goal, Method, timed};

struct Ours {
    name: &'static str,
    metric: Metric,
    /// `None` leaves it to the degree.
    continuity: Option<Continuity>,
}

pub(super) fn methods() -> Vec<Box<dyn Method>> {
    let settings = [
        ("bezred geometric", Metric::Geometric, None),
        (
            "bezred parametric g1",
            Metric::Parametric,
            Some(Continuity::G1),
        ),
        (
            "bezred parametric c1",
            Metric::Parametric,
            Some(Continuity::C(1)),
        ),
    ];
    let streaming = Native::boxed("bezred flatten", 1, |curves, tolerance| {
        streamed(curves, 1, control_points, |cubic, points| {
            // A failure gives no lines, which the harness counts.
            let _ = flatten(cubic, tolerance, |_, end| points.push(end));
        })
    });
    settings
        .map(|(name, metric, continuity)| {
            Box::new(Ours {
                name,
                metric,
                continuity,
            }) as Box<dyn Method>
        })
        .into_iter()
        .chain([streaming])
        .collect()
}

impl Ours {
    fn options(&self, goal: Goal) -> Options {
        let options = Options::new(goal.degree)
            .with_tolerance(goal.tolerance)
            .with_metric(self.metric);
        self.continuity
            .into_iter()
            .fold(options, Options::with_continuity)
    }
}

impl Method for Ours {
    fn name(&self) -> &str {
        self.name
    }

    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool {
        if self.metric == Metric::Geometric {
            curve.dimension() > 1
        } else {
            degree >= 3
        }
    }

    fn fit(&self, curve: &Nurbs, goal: Goal) -> Option<Path> {
        fit(curve, &self.options(goal)).ok().map(Fit::into_path)
    }

    fn fit_all(
        &self,
        curves: &[Nurbs],
        goal: Goal,
    ) -> Result<(Vec<Option<Path>>, Duration), String> {
        let options = self.options(goal);
        let (results, time) = crate::on_one_thread(|| timed(|| fit_batch(curves, &options)));
        Ok((
            results
                .into_iter()
                .map(|result| result.ok().map(Fit::into_path))
                .collect(),
            time,
        ))
    }
}
