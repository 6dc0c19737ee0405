//! Differences between bytes that lie `width` apart, modulo 256. The first `width` bytes stay.
//!
//! Undoing them is a running sum, in which each byte waits for an earlier one. Summing several
//! differences at once moves that earlier byte a whole vector back, so that lanes are independent.

use super::vector::{LANES, Vector, add};

pub(super) fn apply(width: usize, input: &[u8], output: &mut [u8]) {
    let head: usize = width.min(input.len());
    output[..head].copy_from_slice(&input[..head]);
    for ((difference, byte), earlier) in output[head..].iter_mut().zip(&input[head..]).zip(input) {
        *difference = byte.wrapping_sub(*earlier);
    }
}

pub(super) fn undo(width: usize, input: &[u8], output: &mut [u8]) {
    // A constant width unrolls the sum.
    match width {
        1 => running_sum(1, input, output),
        2 => running_sum(2, input, output),
        4 => running_sum(4, input, output),
        8 => running_sum(8, input, output),
        16 => running_sum(16, input, output),
        _ => running_sum(width, input, output),
    }
}

#[inline(always)]
fn running_sum(width: usize, input: &[u8], output: &mut [u8]) {
    let bytewise = |output: &mut [u8], range: std::ops::Range<usize>| {
        for at in range {
            output[at] = input[at].wrapping_add(if at < width { 0 } else { output[at - width] });
        }
    };
    let terms: usize = LANES.div_ceil(width);
    let reach: usize = terms * width;
    let mut at: usize = reach.min(input.len());
    bytewise(output, 0..at);
    while at + LANES <= input.len() {
        let differences: &[u8] = &input[at - reach..][..reach + LANES];
        let window: &mut [u8] = &mut output[at - reach..][..reach + LANES];
        let mut sums: Vector = [0; LANES];
        sums.copy_from_slice(&window[..LANES]);
        for term in 1..=terms {
            let mut addend: Vector = [0; LANES];
            addend.copy_from_slice(&differences[term * width..][..LANES]);
            sums = add(sums, addend);
        }
        window[reach..].copy_from_slice(&sums);
        at += LANES;
    }
    bytewise(output, at..input.len());
}
