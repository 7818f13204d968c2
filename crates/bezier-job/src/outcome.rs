//! What became of one record.

use bezier_fit::Fit;
use bezier_io::{Curve, Entry, IoError, Message, Record};

use crate::Request;
use crate::fitter::{Fitted, Fitter, NOT_FLAT};

pub(crate) struct Outcome<'a> {
    pub(crate) record: &'a Record,
    fitted: &'a Fitted,
    /// Why the output could not take it.
    refusal: Option<Message>,
}

pub(crate) enum Verdict<'a> {
    /// It was not fitted, and did not have to be.
    Converted,
    Fitted(&'a Fit),
    /// An edit in place may not touch it, and need not.
    LeftAlone,
    Failed(Message),
}

impl<'a> Outcome<'a> {
    pub(crate) fn new((record, fitted): (&'a Record, &'a Fitted)) -> Self {
        Self {
            record,
            fitted,
            refusal: None,
        }
    }

    pub(crate) fn entry(&self, request: &Request) -> Entry<'a> {
        match self.fitted {
            Ok(None) => Entry::new(self.record),
            Err(cause) => Entry::failure(self.record, request.word(cause)),
            Ok(Some(fit)) => {
                let segments = 0..fit.path().segments().len();
                Entry::approximation(self.record, fit.path(), fit.error_bound())
                    .with_spline(fit.spline())
                    .with_angle_bound(fit.angle_bound())
                    .with_derivative_bounds(fit.derivative_bounds())
                    .with_l2_error(fit.l2_error())
                    .with_tangent_scales(segments.map(|segment| fit.tangent_scales(segment)))
            }
        }
    }

    /// The curve that an edit in place should put into the file, if any.
    pub(crate) fn replacement(&self, fitter: &Fitter) -> Option<Curve> {
        let fit = self.fitted.as_ref().ok()?.as_ref()?;
        let changes = fitter.changes(self.record, self.record.curve().ok()?, fit);
        changes.then(|| {
            fit.spline()
                .map_or_else(|| fit.path().clone().into(), |spline| spline.clone().into())
        })
    }

    pub(crate) fn refuse(&mut self, error: &IoError) {
        self.refusal = Some(match error {
            IoError::NotFlat => Message::new(NOT_FLAT),
            _ => error.to_string().into(),
        });
    }

    pub(crate) fn verdict(&self, fitter: Option<&Fitter>) -> Verdict<'a> {
        let needs_fitting =
            || fitter.is_some_and(|fitter| self.record.written().is_above(fitter.options.degree()));
        match (self.record.curve(), self.fitted, &self.refusal) {
            (Err(IoError::LeftAlone(_)), ..) if !needs_fitting() => Verdict::LeftAlone,
            (Err(error), ..) => Verdict::Failed(error.to_string().into()),
            (_, Err(cause), _) | (_, _, Some(cause)) => Verdict::Failed(cause.clone()),
            (_, Ok(Some(fit)), _) => Verdict::Fitted(fit),
            (_, Ok(None), _) => Verdict::Converted,
        }
    }

    /// Pairs of a parameter and the distance there, for the report.
    pub(crate) fn error_samples(&self, fit: &Fit) -> Vec<(f64, f64)> {
        let samples = (48 * fit.path().segments().len()).clamp(96, 480);
        let source = self.record.curve().ok();
        let profile = source.and_then(|source| fit.error_profile(source, samples).ok());
        profile.unwrap_or_default()
    }
}
