//! The hash that contexts are built up with.

#[inline(always)]
pub(super) fn combine(hash: u32, value: u32) -> u32 {
    (hash.rotate_left(13) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b1)
}
