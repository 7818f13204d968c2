//! Which exception each of our errors becomes. The message stays as it is.

use bezier_qp::QpError;
use degree_reduce::ReduceError;
use pyo3::prelude::*;

pyo3::import_exception!(bezred._errors, CurveError);
pyo3::import_exception!(bezred._errors, FileError);
pyo3::import_exception!(bezred._errors, FitError);
pyo3::import_exception!(bezred._errors, OptionError);

/// An exception that `?` can make of any of our errors.
pub(crate) struct Error(PyErr);

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The curves of a batch that failed, each with its index.
pub(crate) type Failures = Vec<(usize, PyErr)>;

pub(crate) fn bad_curve(cause: impl ToString) -> Error {
    Error(CurveError::new_err(cause.to_string()))
}

pub(crate) fn bad_option(cause: impl ToString) -> Error {
    Error(OptionError::new_err(cause.to_string()))
}

/// `advised` is a tolerance that works.
pub(crate) fn no_fit(cause: impl ToString, advised: Option<f64>) -> Error {
    Error(FitError::new_err((cause.to_string(), advised)))
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<numpy::AsSliceError> for Error {
    fn from(error: numpy::AsSliceError) -> Self {
        Self(error.into())
    }
}

impl From<bernstein_core::CurveError> for Error {
    fn from(error: bernstein_core::CurveError) -> Self {
        bad_curve(error)
    }
}

impl From<bezier_fit::FitError> for Error {
    fn from(error: bezier_fit::FitError) -> Self {
        use bezier_fit::FitError::*;
        match error {
            BadOption { .. }
            | TooManyConditions { .. }
            | GeometricInOneDimension
            | AngleInOneDimension => bad_option(error),
            ToleranceTooSmall { advised, .. } | TooManySegments { advised, .. } => {
                no_fit(error, Some(advised))
            }
            Curve(cause) => cause.into(),
            Distance(cause) => cause.into(),
            Span(cause) => cause.into(),
            _ => no_fit(error, None),
        }
    }
}

impl From<bezier_metrics::DistanceError> for Error {
    fn from(error: bezier_metrics::DistanceError) -> Self {
        match error {
            bezier_metrics::DistanceError::BadGap { .. } => bad_option(error),
            _ => bad_curve(error),
        }
    }
}

impl From<ReduceError> for Error {
    fn from(error: ReduceError) -> Self {
        use ReduceError::*;
        match error {
            Curve(_) | Dimension { .. } | NotFinite { .. } => bad_curve(error),
            IllConditioned | TooManySegments { .. } => no_fit(error, None),
            Distance(cause) => cause.into(),
            _ => bad_option(error),
        }
    }
}

impl From<QpError> for Error {
    fn from(error: QpError) -> Self {
        match error {
            QpError::Curve(cause) => cause.into(),
            QpError::Distance(cause) => cause.into(),
            QpError::Reduce(cause) => cause.into(),
            _ => bad_option(error),
        }
    }
}

impl From<bezier_job::JobError> for Error {
    fn from(error: bezier_job::JobError) -> Self {
        match error {
            bezier_job::JobError::File { .. } => Self(FileError::new_err(error.to_string())),
            _ => bad_option(error.message().worded(crate::options::spell)),
        }
    }
}
