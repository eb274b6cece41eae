//! The ways in which a call can fail.

use std::collections::TryReserveError;
use std::fmt;

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    /// The input is wrong; the text names the cause.
    Invalid(String),
    /// A method cannot serve this coupling map, though another may; the text names the cause.
    Unroutable(String),
    OutOfMemory,
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(cause) | Self::Unroutable(cause) => f.write_str(cause),
            Self::OutOfMemory => f.write_str("the result is too large for memory"),
            Self::Cancelled => f.write_str("cancelled"),
        }
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// Builds an `Error::Invalid` from format arguments.
#[macro_export]
macro_rules! invalid {
    ($($message:tt)*) => { $crate::Error::Invalid(format!($($message)*)) };
}

/// Returns an `Error::Invalid` unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err($crate::invalid!($($message)*).into());
        }
    };
}
