//! Sixteen bytes at a time. The compiler does not find these instructions by itself.

pub(super) use lanes::{add, interleave};

pub(super) const LANES: usize = 16;

pub(super) type Vector = [u8; LANES];

#[cfg(target_arch = "x86_64")]
mod lanes {
    use std::arch::x86_64::{__m128i, _mm_add_epi8, _mm_unpackhi_epi8, _mm_unpacklo_epi8};
    use std::mem::transmute;

    use super::Vector;

    #[inline(always)]
    pub(crate) fn add(a: Vector, b: Vector) -> Vector {
        // SAFETY: every x86-64 processor has SSE2, and both types are 16 plain bytes.
        unsafe {
            let [a, b] = transmute::<[Vector; 2], [__m128i; 2]>([a, b]);
            transmute::<__m128i, Vector>(_mm_add_epi8(a, b))
        }
    }

    #[inline(always)]
    pub(crate) fn interleave(even: Vector, odd: Vector) -> [Vector; 2] {
        // SAFETY: as for `add`.
        unsafe {
            let [even, odd] = transmute::<[Vector; 2], [__m128i; 2]>([even, odd]);
            let halves: [__m128i; 2] = [_mm_unpacklo_epi8(even, odd), _mm_unpackhi_epi8(even, odd)];
            transmute::<[__m128i; 2], [Vector; 2]>(halves)
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod lanes {
    use std::array::from_fn;

    use super::{LANES, Vector};

    #[inline(always)]
    pub(crate) fn add(a: Vector, b: Vector) -> Vector {
        from_fn(|lane| a[lane].wrapping_add(b[lane]))
    }

    #[inline(always)]
    pub(crate) fn interleave(even: Vector, odd: Vector) -> [Vector; 2] {
        let half = |start: usize| from_fn(|lane| [even, odd][lane % 2][start + lane / 2]);
        [half(0), half(LANES / 2)]
    }
}
