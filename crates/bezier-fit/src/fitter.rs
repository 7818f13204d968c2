use std::fmt;

use bernstein_core::internal::View;
use bernstein_core::{Parametric, with_lanes};
use bezier_metrics::internal::Comparison;

use crate::certifier::Joined;
use crate::engine::{Engine, Placement, Shortcut};
use crate::spanwise::{Gathered, Ticket};
use crate::{Fit, FitError, Options, choice};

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

/// Options that have been checked, with what they decide for every curve alike.
pub(crate) struct Valid<'a> {
    options: &'a Options,
    shortcut: Option<Shortcut>,
}

impl<'a> Valid<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self, FitError> {
        options.validate()?;
        let shortcut = Shortcut::of(options);
        Ok(Self { options, shortcut })
    }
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
        self.fit_placed(curve.view(), &Valid::new(options)?, &Placement::NONE)
    }

    pub(crate) fn fit_placed(
        &mut self,
        curve: View<'_>,
        valid: &Valid<'_>,
        placement: &Placement,
    ) -> Result<Fit, FitError> {
        if let Some(shortcut) = valid.shortcut.as_ref().filter(|_| placement.is_unmoved())
            && let Some(fit) = shortcut.fit(curve, &mut self.joined)
        {
            return Ok(fit);
        }
        let Some(tolerance) = valid.options.given_tolerance() else {
            let fit = self.fit_spanwise(&[curve], valid.options).swap_remove(0)?;
            return Ok(fit.placed(*placement));
        };
        choice::best(valid.options, placement, |options| {
            if !std::ptr::eq(options, valid.options) {
                options.validate()?;
            }
            match curve.dimension() {
                ..4 => self.engine.fit(curve, options, tolerance, *placement),
                dimension => {
                    with_lanes!(dimension, N => Box::<Engine<N>>::default().fit(curve, options, tolerance, *placement))
                }
            }
        })
    }

    pub(crate) fn fit_spanwise(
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
