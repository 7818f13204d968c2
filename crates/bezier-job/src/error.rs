use bezier_fit::FitError;
use bezier_io::{IoError, Message};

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
        /// The same, with the settings that it names.
        message: Message,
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
    /// Its [flag](crate::Host::stop) was set.
    #[error("the job was stopped")]
    Stopped,
}

impl JobError {
    /// The cause and the remedy, for a front end to word.
    pub fn message(&self) -> Message {
        match self {
            Self::Refused { message, .. } => message.clone(),
            _ => self.to_string().into(),
        }
    }
}

/// A refusal.
impl From<Message> for JobError {
    fn from(message: Message) -> Self {
        let reason = message.to_string();
        Self::Refused { reason, message }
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

/// Formatted text, and after a `;` a template that [names settings](Message::then).
macro_rules! message {
    ($($text:expr),+ $(; $template:literal)?) => {
        bezier_io::Message::from(format!($($text),+))$(.then($template))?
    };
}

/// Refuses the request with a [`message`].
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::message!($($message)*).into())
    };
}

pub(crate) use {message, refuse};
