//! What the processor offers beyond the portable baseline. None of it can change a stream.
//!
//! Vector code is ordinary Rust compiled twice. The compiler never reorders or fuses floating-point
//! operations, so both copies compute the same bits.

// Streams depend on every `f32` operation being rounded to single precision, with subnormals kept.
// The x87 and the 68881 hold more bits, and NEON on 32-bit ARM flushes subnormals to zero.
#[cfg(not(any(
    target_feature = "sse2",
    target_arch = "aarch64",
    target_arch = "loongarch64",
    target_arch = "powerpc64",
    target_arch = "riscv64",
    target_arch = "s390x",
    target_arch = "wasm32",
)))]
compile_error!("this target's floating point is not known to be IEEE 754, so streams could differ");

#[cfg(test)]
thread_local! {
    /// Makes [`Vectors::best`] answer as on a processor without AVX2.
    pub(crate) static PORTABLE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Which copy of the vector code runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Vectors {
    /// Only [`Self::best`] sets this.
    avx2: bool,
}

impl Vectors {
    pub(crate) const PORTABLE: Self = Self { avx2: false };

    /// The widest instructions that this processor has.
    pub(crate) fn best() -> Self {
        #[cfg(test)]
        if PORTABLE_ONLY.get() {
            return Self::PORTABLE;
        }
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
        {
            return Self { avx2: true };
        }
        Self::PORTABLE
    }

    /// Runs `work`. Whatever is inlined into it uses the chosen instructions.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2,bmi2,lzcnt")]
            fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `best` found these features.
            return unsafe { with_avx2(work) };
        }
        work()
    }

    /// The dot product of each row with `x`. All have one length, a multiple of 8.
    ///
    /// A sum of floats depends on its order, so the compiler cannot turn it into vector code. Both
    /// versions keep eight running sums, and add those in pairs.
    #[inline(always)]
    pub(crate) fn dots(self, rows: [&[f32]; 4], x: &[f32]) -> [f32; 4] {
        let (rows, x) = (rows.map(|row| row.as_chunks::<8>().0), x.as_chunks::<8>().0);
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `best` found AVX2.
            return unsafe { dots_avx2(rows, x) };
        }
        rows.map(|row| {
            let mut s = [0.0; 8];
            for (w, x) in row.iter().zip(x) {
                s = std::array::from_fn(|i| s[i] + w[i] * x[i]);
            }
            ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))
        })
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn dots_avx2(rows: [&[[f32; 8]]; 4], x: &[[f32; 8]]) -> [f32; 4] {
    use std::arch::x86_64::*;

    // SAFETY: the reference covers the eight floats that are read.
    let load = |floats: &[f32; 8]| unsafe { _mm256_loadu_ps(floats.as_ptr()) };
    let mut sums = [_mm256_setzero_ps(); 4];
    for (index, x) in x.iter().enumerate() {
        for (sum, row) in sums.iter_mut().zip(rows) {
            *sum = _mm256_add_ps(*sum, _mm256_mul_ps(load(&row[index]), load(x)));
        }
    }
    let halves = _mm256_hadd_ps(_mm256_hadd_ps(sums[0], sums[1]), _mm256_hadd_ps(sums[2], sums[3]));
    let totals = _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps::<1>(halves));
    // SAFETY: both types are four floats.
    unsafe { std::mem::transmute::<__m128, [f32; 4]>(totals) }
}

/// Starts to load `address` into the cache. Any address will do, as nothing is read.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it is only a hint.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
