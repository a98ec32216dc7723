//! How a run ends.

use allroots::{Error, ErrorKind};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Answer = 0,
    NotWritten = 1,
    BadInput = 2,
    /// A partial answer, or a refusal at a limit.
    Partial = 3,
}

/// The end of a run that has no answer to show.
#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self { status: Status::BadInput, message: message.into() }
    }

    /// An error of the library, whose place in a text, if it has one, is in `source_name`.
    pub fn within(source_name: &str, error: &Error) -> Self {
        let status =
            if error.kind() == ErrorKind::Limit { Status::Partial } else { Status::BadInput };
        Self { status, message: error.render(source_name) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::within("", &error)
    }
}
