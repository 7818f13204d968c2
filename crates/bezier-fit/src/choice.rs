//! Where the receiver's rules may favour another form than the one asked for, the engine fits both.

use bernstein_core::internal::{ArcLimits, Stored};
use bernstein_core::{Continuity, Form, Parametric};

use crate::engine::Placement;
use crate::{Fit, FitError, Options};

type Outcome = Result<Fit, FitError>;

/// The best of the fits that `fit` gives.
#[inline]
pub(crate) fn best(
    options: &Options,
    placement: &Placement,
    mut fit: impl FnMut(&Options) -> Outcome,
) -> Outcome {
    match placement.written.entity {
        Some(stored) if options.simplify => in_place_of(
            stored,
            placement.written.is_above(options.degree),
            options,
            &mut fit,
        ),
        _ if options.form == Form::Arcs
            && !options.simplify
            && placement.arc_limits != ArcLimits::NONE =>
        {
            arcs_or_lines(options, &mut fit)
        }
        _ => fit(options),
    }
}

/// A form that fails is out of the running, unless it only lacks memory: the choice must not depend on that.
fn if_possible(outcome: Outcome) -> Result<Option<Fit>, FitError> {
    match outcome {
        Err(error @ FitError::NoRoom { .. }) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

/// Where the receiver takes none of a curve's arcs, the strategy for lines may find fewer pieces.
fn arcs_or_lines(options: &Options, fit: &mut dyn FnMut(&Options) -> Outcome) -> Outcome {
    let arcs = fit(options)?;
    if arcs.is_passed_through() || arcs.path().degree() > 1 {
        return Ok(arcs);
    }
    let lines = fit(&options
        .clone()
        .with_form(Form::Lines)
        .with_continuity(Continuity::C(0)));
    let is_fewer = |lines: &Fit| lines.path().segments().len() < arcs.path().segments().len();
    Ok(if_possible(lines)?.filter(is_fewer).unwrap_or(arcs))
}

/// A simplified curve must save points in the form that the file stores, unless the old one `must_go`.
fn in_place_of(
    stored: Stored,
    must_go: bool,
    options: &Options,
    fit: &mut dyn FnMut(&Options) -> Outcome,
) -> Outcome {
    let saves = |fit: &Fit| stored.is_smaller_as(fit.path(), fit.spline());
    let for_lines = options.clone().with_form(Form::Lines);
    let lines = if stored.takes_curves {
        let first = fit(options)?;
        if must_go || saves(&first) || !stored.is_polyline && first.is_passed_through() {
            return Ok(first);
        } else if !stored.is_polyline {
            return fit(&options.clone().with_simplify(false));
        } else if *options == for_lines {
            return Err(FitError::NoSaving);
        }
        if_possible(fit(&for_lines))?
    } else {
        Some(fit(&for_lines)?)
    };
    lines.filter(saves).ok_or(FitError::NoSaving)
}
