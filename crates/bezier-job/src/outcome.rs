//! What became of one record.

use bezier_fit::Fit;
use bezier_io::{Curve, Entry, IoError, Record};

use crate::fitter::{Fitted, Fitter, NOT_FLAT};

pub(crate) struct Outcome<'a> {
    pub(crate) record: &'a Record,
    /// There is none for a bad record, or when converting.
    fitted: Option<&'a Fitted>,
    /// Why the output could not take it.
    refusal: Option<String>,
}

pub(crate) enum Verdict<'a> {
    /// It was not fitted, and did not have to be.
    Converted,
    Fitted(&'a Fit),
    /// An edit in place may not touch it, and need not.
    LeftAlone,
    Failed(String),
}

/// Gives each record that holds a curve the next of `fits`.
pub(crate) fn pair<'a>(records: &'a [Record], fits: &'a [Option<Fitted>]) -> Vec<Outcome<'a>> {
    let mut fits = fits.iter().flatten();
    let outcome = |record: &'a Record| Outcome {
        record,
        fitted: record.curve().ok().and_then(|_| fits.next()),
        refusal: None,
    };
    records.iter().map(outcome).collect()
}

impl<'a> Outcome<'a> {
    pub(crate) fn entry(&self) -> Entry<'a> {
        match self.fitted {
            None | Some(Ok(None)) => Entry::new(self.record),
            Some(Err(cause)) => Entry::failure(self.record, cause),
            Some(Ok(Some(fit))) => {
                let segments = 0..fit.path().segments().len();
                Entry::approximation(self.record, fit.path(), fit.error_bound())
                    .with_spline(fit.spline())
                    .with_l2_error(fit.l2_error())
                    .with_tangent_scales(segments.map(|segment| fit.tangent_scales(segment)))
            }
        }
    }

    /// The curve that an edit in place should put into the file, if any.
    pub(crate) fn replacement(&self, fitter: &Fitter) -> Option<Curve> {
        let fit = self.fitted?.as_ref().ok()?.as_ref()?;
        let changes = fitter.changes(self.record, self.record.curve().ok()?, fit);
        changes.then(|| {
            fit.spline()
                .map_or_else(|| fit.path().clone().into(), |spline| spline.clone().into())
        })
    }

    pub(crate) fn refuse(&mut self, error: &IoError) {
        self.refusal = Some(match error {
            IoError::NotFlat => NOT_FLAT.to_owned(),
            _ => error.to_string(),
        });
    }

    pub(crate) fn verdict(&self, fitter: Option<&Fitter>) -> Verdict<'a> {
        let needs_fitting =
            || fitter.is_some_and(|fitter| self.record.is_written_above(fitter.options().degree()));
        match (self.record.curve(), self.fitted, &self.refusal) {
            (Err(IoError::LeftAlone(_)), ..) if !needs_fitting() => Verdict::LeftAlone,
            (Err(error), ..) => Verdict::Failed(error.to_string()),
            (_, Some(Err(cause)), _) | (_, _, Some(cause)) => Verdict::Failed(cause.clone()),
            (_, Some(Ok(Some(fit))), _) => Verdict::Fitted(fit),
            (_, None | Some(Ok(None)), _) => Verdict::Converted,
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
