//! A curve that is one cubic needs no source, runs or chain, and they would cost more than the fit.

use bernstein_core::internal::View;

use crate::certifier::Joined;
use crate::conditions::Conditions;
use crate::deviations::Deviations;
use crate::strategy::cubic::Target;
use crate::{Fit, Form, Options};

/// What the options decide, for every curve alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcut {
    target: Target,
    tolerance: f64,
    max_segments: usize,
}

impl Shortcut {
    /// The options must be valid.
    pub(crate) fn of(options: &Options) -> Option<Self> {
        let tolerance = options
            .tolerance
            .filter(|_| options.form == Form::Beziers && !options.simplify && options.degree < 3)?;
        if !Deviations::asked(options).is_none() {
            return None;
        }
        let conditions = Conditions::new(options, 2);
        Some(Self {
            target: Target::of(options, &conditions, conditions.metric(options, 2).ok()?)?,
            tolerance,
            max_segments: options.segment_limit(1),
        })
    }

    /// The very result that the [`Engine`](super::Engine) would give, or `None` to leave it to that.
    #[inline(always)]
    pub(crate) fn fit(&self, curve: View<'_>, joined: &mut Joined) -> Option<Fit> {
        let span = curve.only_span()?;
        let proven = self.target.cover(&span, self.tolerance, joined)?;
        (proven.len() <= self.max_segments).then(
            #[inline(always)]
            || proven.to_fit(),
        )
    }
}
