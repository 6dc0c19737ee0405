//! Lets a library write straight into the spare capacity of the caller's buffer.

use std::mem::MaybeUninit;

use super::library_error;
use crate::error::Error;

/// Bytes that may hold anything.
pub(super) type Spare = [MaybeUninit<u8>];

/// Makes room for at least `room` more bytes, and appends those that `write` says it has written.
///
/// # Safety
/// `write` must fill as many bytes as it returns, from the start of its slice.
#[inline]
pub(super) unsafe fn append(
    output: &mut Vec<u8>,
    room: usize,
    write: impl FnOnce(&mut Spare) -> Result<usize, Error>,
) -> Result<(), Error> {
    output.try_reserve_exact(room).map_err(library_error)?;
    let written: usize = write(output.spare_capacity_mut())?;
    // SAFETY: the caller's promise.
    unsafe { output.set_len(output.len() + written) };
    Ok(())
}

/// What one call of a streaming coder did.
pub(super) struct Progress {
    pub(super) written: usize,
    pub(super) finished: bool,
}

/// Calls a streaming coder, never without room, until it has finished or has passed `limit` bytes.
///
/// # Safety
/// `step` must fill as many bytes as it reports, from the start of its slice.
#[inline]
pub(super) unsafe fn pump(
    output: &mut Vec<u8>,
    limit: usize,
    mut step: impl FnMut(&mut Spare) -> Result<Progress, Error>,
) -> Result<(), Error> {
    let mut finished: bool = false;
    while !finished {
        let doubling: usize = output.len().max(4096).min((limit - output.len()).saturating_add(1));
        let room: usize = if output.len() == output.capacity() { doubling } else { 0 };
        // SAFETY: the caller's promise.
        unsafe {
            append(output, room, |spare| {
                step(spare).inspect(|step| finished = step.finished).map(|step| step.written)
            })?;
        }
        if output.len() > limit {
            return Err(Error::OutputTooLarge { limit });
        }
    }
    Ok(())
}

/// For a Rust library that asks for plain bytes. Zeroing them would cost a fast decoder a fifth of
/// its speed.
///
/// # Safety
/// The library must not look at a byte before it has written it.
#[inline]
pub(super) unsafe fn write_only(spare: &mut Spare) -> &mut [u8] {
    // SAFETY: the layouts are equal, and the caller promises that no unwritten byte is read.
    unsafe { std::slice::from_raw_parts_mut(spare.as_mut_ptr().cast(), spare.len()) }
}
