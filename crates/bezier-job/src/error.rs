use std::io::ErrorKind;

use bezier_fit::FitError;
use bezier_io::IoError;

/// Why a whole job could not be done. An existing output file is then untouched.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// The request cannot be honoured.
    #[error("{reason}")]
    #[non_exhaustive]
    Refused {
        /// The cause and the remedy.
        reason: String,
    },
    /// The options of the fit are wrong whatever the curve.
    #[error(transparent)]
    Options(#[from] FitError),
    /// A file cannot be read or written.
    #[error("{context}: {cause}")]
    #[non_exhaustive]
    File {
        /// The file's name, or what was being done.
        context: String,
        /// What went wrong.
        cause: IoError,
    },
    /// Its [flag](crate::Job::with_stop_flag) was set.
    #[error("the job was stopped")]
    Stopped,
}

impl JobError {
    /// For a front end that refuses its own arguments.
    #[doc(hidden)]
    pub fn refused(reason: String) -> Self {
        Self::Refused { reason }
    }

    /// Whether the reader of a pipe has closed it, as `head` does once it has all that it wants.
    #[doc(hidden)]
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::File { cause: IoError::System(error), .. } if error.kind() == ErrorKind::BrokenPipe)
    }
}

pub(crate) type Result<T, E = JobError> = std::result::Result<T, E>;

pub(crate) trait Context<T> {
    fn context(self, context: impl std::fmt::Display) -> Result<T>;
}

impl<T, E: Into<IoError>> Context<T> for Result<T, E> {
    fn context(self, context: impl std::fmt::Display) -> Result<T> {
        self.map_err(|cause| JobError::File {
            context: context.to_string(),
            cause: cause.into(),
        })
    }
}

pub(crate) const WRITING: &str = "cannot write the output";

/// Refuses the request with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::JobError::refused(format!($($message)*)))
    };
}

pub(crate) use refuse;
