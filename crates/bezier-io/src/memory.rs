//! The limit of memory, which is whatever the system will give. A failed allocation aborts the process,
//! so a step that may take much asks first.
//!
//! Asking holds the memory for a moment, without touching it. Ask between parallel steps, where that
//! takes it from no other thread.

use std::hint::black_box;

use crate::IoError;

/// Less than this is not worth asking for.
const LITTLE: usize = 1 << 20;
/// The allocator takes memory for a thread in steps of up to this size.
const STEP: usize = 128 << 20;

fn is_available(bytes: usize) -> bool {
    let with_slack = bytes.saturating_add(STEP.min(bytes.saturating_mul(4)));
    bytes < LITTLE
        || black_box(&mut Vec::<u8>::new())
            .try_reserve_exact(with_slack)
            .is_ok()
}

/// How many bytes can be had now, to within a fifth, or `wanted` if that is less.
pub fn available_memory(wanted: usize) -> usize {
    let mut bytes = wanted.min(isize::MAX as usize);
    while !is_available(bytes) {
        bytes -= bytes / 5;
    }
    bytes
}

/// Fails unless `bytes` can be had now for `what`.
pub fn check_memory(bytes: usize, what: impl std::fmt::Display) -> Result<(), IoError> {
    match is_available(bytes) {
        true => Ok(()),
        false => Err(out_of_memory(what)),
    }
}

/// The error for a step that would take more than can be had.
pub fn out_of_memory(what: impl std::fmt::Display) -> IoError {
    IoError::Limit(format!(
        "{what} would pass the limit of the memory that this process can get; split the input, or allow more memory"
    ))
}

/// The standard library asks by itself while it reads to the end.
pub(crate) fn or_out_of_memory(
    error: std::io::Error,
    otherwise: impl FnOnce(std::io::Error) -> IoError,
) -> IoError {
    match error.kind() {
        std::io::ErrorKind::OutOfMemory => out_of_memory("the file's text"),
        _ => otherwise(error),
    }
}
