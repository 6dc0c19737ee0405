//! A boxed slice that sits on huge pages when it is large enough to fill one.
//!
//! With ordinary pages, most visits to a large model also miss the cache of page addresses.

use std::alloc::{self, Layout};
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

pub(super) const HUGE_PAGE: usize = 2 << 20;

const CACHE_LINE: usize = 64;

pub(crate) struct Table<T: Copy> {
    items: NonNull<T>,
    length: usize,
}

impl<T: Copy> Table<T> {
    pub(crate) fn new(length: usize, fill: T) -> Self {
        let layout = Self::layout(length);
        // SAFETY: the layout is never empty.
        let memory = unsafe { alloc::alloc(layout) };
        let Some(items) = NonNull::new(memory.cast::<T>()) else {
            alloc::handle_alloc_error(layout)
        };
        #[cfg(target_os = "linux")]
        if layout.align() == HUGE_PAGE {
            // SAFETY: the range is our own allocation, and the advice changes none of its contents.
            unsafe { libc::madvise(memory.cast(), layout.size(), libc::MADV_HUGEPAGE) };
        }
        // In groups, so that items of odd sizes are written with wide stores too.
        // SAFETY: the allocation has room for `length` items, and nothing else points to it.
        let places = unsafe { std::slice::from_raw_parts_mut(memory.cast(), length) };
        let (groups, rest) = places.as_chunks_mut();
        groups.fill([MaybeUninit::new(fill); 16]);
        rest.fill(MaybeUninit::new(fill));
        Self { items, length }
    }

    fn layout(length: usize) -> Layout {
        let items = Layout::array::<T>(length).expect("a table fits the address space");
        let size = items.size().max(1).next_multiple_of(CACHE_LINE);
        let align = if size < HUGE_PAGE { CACHE_LINE.max(items.align()) } else { HUGE_PAGE };
        let layout = Layout::from_size_align(size, align).expect("a table fits the address space");
        layout.pad_to_align()
    }
}

impl<T: Copy> Deref for Table<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `new` wrote every item, and they live until `drop`.
        unsafe { std::slice::from_raw_parts(self.items.as_ptr(), self.length) }
    }
}

impl<T: Copy> DerefMut for Table<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`, and nothing else points to the items.
        unsafe { std::slice::from_raw_parts_mut(self.items.as_ptr(), self.length) }
    }
}

impl<T: Copy> Drop for Table<T> {
    fn drop(&mut self) {
        let (memory, layout) = (self.items.as_ptr().cast::<u8>(), Self::layout(self.length));
        // An allocator may keep these pages, and put the next aligned table beside them. A model
        // that restarts would then hold much more than its limit.
        #[cfg(target_os = "linux")]
        if layout.align() == HUGE_PAGE {
            // SAFETY: the range is whole pages of our own allocation, which is not read again.
            unsafe {
                libc::madvise(memory.cast(), layout.size(), libc::MADV_NOHUGEPAGE);
                libc::madvise(memory.cast(), layout.size(), libc::MADV_DONTNEED);
            }
        }
        // SAFETY: `new` allocated this pointer with this layout.
        unsafe { alloc::dealloc(memory, layout) };
    }
}
