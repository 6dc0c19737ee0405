//! Memory of C libraries. They allocate through Rust, or their tables would be missing from the peak
//! heap.

use std::alloc::{self, Layout};
use std::ffi::c_void;
use std::ptr;

use super::out_of_memory;
use crate::error::Error;

/// C's `free` is not told the size, so each block starts with its layout. This is `malloc`'s alignment.
const HEADER: usize = 16;

pub(super) extern "C" fn malloc(size: usize) -> *mut c_void {
    let Ok(layout) = Layout::from_size_align(size.saturating_add(HEADER), HEADER) else {
        return ptr::null_mut();
    };
    // SAFETY: the block is not empty, and its header has a `Layout`'s size and alignment.
    unsafe {
        let block: *mut u8 = alloc::alloc(layout);
        if block.is_null() {
            return ptr::null_mut();
        }
        block.cast::<Layout>().write(layout);
        block.add(HEADER).cast()
    }
}

/// # Safety
/// `data` is null, or came from [`malloc`] and is not used again.
pub(super) unsafe extern "C" fn free(data: *mut c_void) {
    if !data.is_null() {
        // SAFETY: `malloc` put the layout before the data.
        unsafe {
            let block: *mut u8 = data.cast::<u8>().sub(HEADER);
            alloc::dealloc(block, block.cast::<Layout>().read());
        }
    }
}

/// [`malloc`], for a library that passes a pointer of ours first.
pub(super) extern "C" fn opaque_malloc(_: *mut c_void, size: usize) -> *mut c_void {
    malloc(size)
}

/// # Safety
/// As for [`free`].
pub(super) unsafe extern "C" fn opaque_free(_: *mut c_void, data: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe { free(data) }
}

/// A library's object, which is destroyed when this is dropped.
pub(super) struct Owned<T, Status = ()> {
    object: *mut T,
    destroy: unsafe extern "C" fn(*mut T) -> Status,
}

impl<T, Status> Owned<T, Status> {
    /// # Safety
    /// `object` is null, which is an error, or else has no other owner and is ended by `destroy`.
    pub(super) unsafe fn new(
        object: *mut T,
        destroy: unsafe extern "C" fn(*mut T) -> Status,
    ) -> Result<Self, Error> {
        if object.is_null() { Err(out_of_memory()) } else { Ok(Self { object, destroy }) }
    }

    pub(super) fn get(&self) -> *mut T {
        self.object
    }
}

impl<T, Status> Drop for Owned<T, Status> {
    fn drop(&mut self) {
        // SAFETY: the promise made to `new`.
        unsafe { (self.destroy)(self.object) };
    }
}
