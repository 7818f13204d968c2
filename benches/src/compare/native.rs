//! Times a planar method on its own types: nothing is converted inside the timed loop.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bezier_fit::{Curve, Nurbs};

use super::curves::is_one_cubic;
use super::{BatchMethod, Goal, Method, Results, path_of, timed};

/// A method for one degree in the plane. Below degree 3 it takes single cubics.
pub(super) struct Native {
    name: &'static str,
    degree: usize,
    run: fn(&[Nurbs], f64) -> Results,
}

impl Native {
    /// `run` gets the curves and the tolerance.
    pub(super) fn boxed(
        name: &'static str,
        degree: usize,
        run: fn(&[Nurbs], f64) -> Results,
    ) -> Box<dyn Method> {
        Box::new(Self { name, degree, run })
    }
}

impl BatchMethod for Native {
    fn name(&self) -> &str {
        self.name
    }

    fn accepts(&self, curve: &Nurbs, degree: usize) -> bool {
        degree == self.degree && curve.dimension() == 2 && (degree == 3 || is_one_cubic(curve))
    }

    fn fit_as_stored(&self, curves: &[Nurbs], goal: Goal) -> Result<Results, String> {
        Ok((self.run)(curves, goal.tolerance))
    }
}

/// For a call that returns its result. A panic counts as a failure.
pub(super) fn returned<I, O, C: Into<Curve>>(
    curves: &[Nurbs],
    prepare: impl Fn(&Nurbs) -> Option<I>,
    fit: impl Fn(&I) -> O,
    convert: impl Fn(O) -> Option<C>,
) -> Results {
    let inputs: Vec<Option<I>> = curves.iter().map(prepare).collect();
    let guarded =
        |input: &Option<I>| catch_unwind(AssertUnwindSafe(|| input.as_ref().map(&fit))).ok()?;
    let (outputs, time) = timed(|| inputs.iter().map(guarded).collect::<Vec<_>>());
    (
        outputs
            .into_iter()
            .map(|output| Some(convert(output?)?.into()))
            .collect(),
        time,
    )
}

/// For a call that appends the control points after a cubic's first to one reused buffer.
pub(super) fn streamed<I>(
    curves: &[Nurbs],
    degree: usize,
    prepare: impl Fn(&Nurbs) -> I,
    fit: impl Fn(&I, &mut Vec<[f64; 2]>),
) -> Results {
    let inputs: Vec<I> = curves.iter().map(prepare).collect();
    let mut points = Vec::new();
    let mut ends = vec![0; curves.len() + 1];
    let ((), time) = timed(|| {
        points.clear();
        for (input, end) in inputs.iter().zip(&mut ends[1..]) {
            fit(input, &mut points);
            *end = points.len();
        }
    });
    let path = |(curve, &[start, end]): (&Nurbs, &[usize; 2])| {
        let polygon = [&control_points(curve)[..1], &points[start..end]].concat();
        path_of(
            2,
            polygon
                .windows(degree + 1)
                .step_by(degree)
                .map(<[_]>::as_flattened),
        )
        .map(Curve::from)
    };
    (
        curves.iter().zip(ends.array_windows()).map(path).collect(),
        time,
    )
}

/// Those of a planar cubic.
pub(super) fn control_points(curve: &Nurbs) -> [[f64; 2]; 4] {
    std::array::from_fn(|index| curve.coordinates().as_chunks().0[index])
}
