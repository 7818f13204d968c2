use std::fmt;

use bernstein_core::internal::View;
use bernstein_core::{Parametric, with_lanes};
use bezier_metrics::internal::Comparison;

use crate::certifier::Joined;
use crate::engine::{Engine, Shortcut};
use crate::spanwise::{Gathered, Ticket};
use crate::{Fit, FitError, Options, Placement};

/// Fits curves one after another and keeps its buffers between them, as a loop wants.
///
/// Each result is the one that [`fit`](crate::fit) gives, whatever came before it.
///
/// ```
/// use bezier_fit::{Bezier, Fitter, Options, Parametric};
///
/// let options = Options::new(2).with_tolerance(0.5);
/// let mut fitter = Fitter::new();
/// for height in [10.0, 50.0, 90.0] {
///     let cubic = Bezier::new(&[[0.0, 0.0], [0.0, height], [80.0, height], [80.0, 0.0]])?;
///     assert_eq!(fitter.fit(&cubic, &options)?.path().degree(), 2);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Fitter {
    // These serve up to three dimensions. Larger points are rare, and their work dwarfs the cost of
    // allocating.
    engine: Engine<4>,
    comparison: Comparison<4>,
    joined: Joined,
}

impl Fitter {
    /// A fitter that has not allocated anything yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// As [`fit`](crate::fit).
    ///
    /// # Errors
    ///
    /// As for [`fit`](crate::fit). The fitter can be used again afterwards.
    pub fn fit(&mut self, curve: &impl Parametric, options: &Options) -> Result<Fit, FitError> {
        self.fit_view(curve.view(), options, Placement::NONE)
    }

    /// [`fit`](Self::fit) for a tolerance, and advice, that are meant as the curve is drawn. The
    /// bound includes the depth and the shift, and is in the curve's own units.
    #[doc(hidden)]
    pub fn fit_placed(
        &mut self,
        curve: &impl Parametric,
        options: &Options,
        placement: Placement,
    ) -> Result<Fit, FitError> {
        self.fit_view(curve.view(), options, placement)
    }

    fn fit_view(
        &mut self,
        curve: View<'_>,
        options: &Options,
        placement: Placement,
    ) -> Result<Fit, FitError> {
        options.validate()?;
        if let Some(tolerance) = options.given_tolerance() {
            let shortcut = Shortcut::of(options).filter(|_| placement.is_unmoved());
            return match shortcut.and_then(|shortcut| shortcut.fit(curve, &mut self.joined)) {
                Some(fit) => Ok(fit),
                None => self.fit_within(curve, options, tolerance, placement),
            };
        }
        let fit = self.fit_spanwise(&[curve], options).swap_remove(0)?;
        Ok(fit.placed(placement))
    }

    /// Appends a result for each curve. The options must be valid.
    pub(crate) fn fit_chunk(
        &mut self,
        curves: &[View<'_>],
        options: &Options,
        results: &mut Vec<Result<Fit, FitError>>,
    ) {
        let Some(tolerance) = options.given_tolerance() else {
            return results.append(&mut self.fit_spanwise(curves, options));
        };
        let shortcut = Shortcut::of(options);
        for &curve in curves {
            match shortcut
                .as_ref()
                .and_then(|shortcut| shortcut.fit(curve, &mut self.joined))
            {
                Some(fit) => results.push(Ok(fit)),
                None => results.push(self.fit_within(curve, options, tolerance, Placement::NONE)),
            }
        }
    }

    fn fit_within(
        &mut self,
        curve: View<'_>,
        options: &Options,
        tolerance: f64,
        placement: Placement,
    ) -> Result<Fit, FitError> {
        match curve.dimension() {
            ..4 => self.engine.fit(curve, options, tolerance, placement),
            dimension => {
                with_lanes!(dimension, N => Box::<Engine<N>>::default().fit(curve, options, tolerance, placement))
            }
        }
    }

    fn fit_spanwise(
        &mut self,
        curves: &[View<'_>],
        options: &Options,
    ) -> Vec<Result<Fit, FitError>> {
        let mut gathered = Gathered::new(options);
        let tickets: Vec<_> = curves.iter().map(|&curve| gathered.add(curve)).collect();
        gathered.reduce();
        let take = |(&curve, ticket): (&View<'_>, Result<Ticket, FitError>)| match curve.dimension()
        {
            ..4 => gathered.take(curve, &ticket?, &mut self.comparison),
            dimension => {
                with_lanes!(dimension, N => gathered.take(curve, &ticket?, &mut Comparison::<N>::default()))
            }
        };
        curves.iter().zip(tickets).map(take).collect()
    }
}

impl fmt::Debug for Fitter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fitter").finish_non_exhaustive()
    }
}
