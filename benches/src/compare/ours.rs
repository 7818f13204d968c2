//! bezier-fit in its main settings.

use bezier_fit::{
    Continuity, Curve, Fit, Form, Metric, Nurbs, Options, TrueType, fit_batch, flatten,
};

use super::curves::is_beyond_cubic;
use super::native::{Native, control_points, returned, streamed};
use super::{BatchMethod, Goal, Method, Results, implied, timed};

struct Ours {
    name: &'static str,
    form: Form,
    metric: Metric,
    /// `None` leaves it to the degree.
    continuity: Option<Continuity>,
}

pub(super) fn methods() -> Vec<Box<dyn Method>> {
    let [g1, c0, c1] = [Continuity::G1, Continuity::C(0), Continuity::C(1)].map(Some);
    let settings = [
        ("bezred geometric", Form::Beziers, Metric::Geometric, None),
        (
            "bezred parametric g1",
            Form::Beziers,
            Metric::Parametric,
            g1,
        ),
        (
            "bezred parametric c1",
            Form::Beziers,
            Metric::Parametric,
            c1,
        ),
        (
            "bezred spline geometric",
            Form::Spline,
            Metric::Geometric,
            None,
        ),
        (
            "bezred spline parametric",
            Form::Spline,
            Metric::Parametric,
            None,
        ),
        ("bezred arcs g1", Form::Arcs, Metric::Geometric, g1),
        ("bezred arcs c0", Form::Arcs, Metric::Geometric, c0),
    ];
    let streaming = Native::boxed("bezred flatten", 1, |curves, tolerance| {
        streamed(curves, 1, control_points, |cubic, points| {
            // A failure gives no lines, which the harness counts.
            let _ = flatten(cubic, tolerance, |_, end| points.push(end));
        })
    });
    let truetype = Native::boxed("bezred TrueType", 2, |curves, tolerance| {
        returned(
            curves,
            |curve| Some(control_points(curve)),
            |cubic| TrueType::new().fit(cubic, tolerance),
            |spline| implied(spline.ok()?.points()),
        )
    });
    settings
        .map(|(name, form, metric, continuity)| {
            Box::new(Ours {
                name,
                form,
                metric,
                continuity,
            }) as Box<dyn Method>
        })
        .into_iter()
        .chain([streaming, truetype])
        .collect()
}

impl Ours {
    fn options(&self, goal: Goal) -> Options {
        let form = match self.form {
            Form::Arcs => Options::arcs(),
            Form::Spline => Options::spline(goal.degree),
            _ => Options::new(goal.degree),
        };
        let options = form.with_tolerance(goal.tolerance).with_metric(self.metric);
        self.continuity
            .into_iter()
            .fold(options, Options::with_continuity)
    }
}

impl BatchMethod for Ours {
    fn name(&self) -> &str {
        self.name
    }

    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool {
        if self.form == Form::Arcs {
            degree == 1 && curve.dimension() == 2 && is_beyond_cubic(curve)
        } else if self.form == Form::Spline && degree < 3 {
            false
        } else if self.metric == Metric::Geometric {
            curve.dimension() > 1
        } else {
            degree >= 3
        }
    }

    fn fit_as_stored(&self, curves: &[Nurbs], goal: Goal) -> Result<Results, String> {
        let stored = |fit: Fit| match fit.spline() {
            Some(spline) => Curve::from(spline.clone()),
            None => fit.into_path().into(),
        };
        let options = self.options(goal);
        let (results, time) = crate::on_one_thread(|| timed(|| fit_batch(curves, &options)));
        Ok((
            results
                .into_iter()
                .map(|result| result.ok().map(stored))
                .collect(),
            time,
        ))
    }
}
