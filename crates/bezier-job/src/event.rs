use bezier_io::{Message, Record};

/// What happens while a job runs. Its texts hold names from the files as they are.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A curve has no result. The others are written all the same.
    #[non_exhaustive]
    Failure {
        /// The file, the line and the curve's id, as far as they are known.
        place: &'a str,
        /// The cause and the remedy, in the request's [spelling](crate::Request::spelling).
        cause: &'a str,
        /// The curve, with its id and its line.
        record: &'a Record,
        /// The cause, with the settings that it names.
        message: &'a Message,
    },
    /// An input has no curves.
    #[non_exhaustive]
    NoCurves {
        /// Which one, and what it holds instead.
        message: &'a str,
    },
    /// Some more curves are done.
    #[non_exhaustive]
    Progress {
        /// How many in all.
        curves: usize,
        /// Their part of the work, if the whole is known.
        share: Option<f64>,
    },
}
