//! Byte transposition: values of `width` bytes become `width` planes, each with one byte of every
//! value. Bytes after the last whole value stay.
//!
//! Widths that are powers of two go 16 values at a time. Interleaving the two halves of such a tile
//! rotates the bits of each byte's index by one place, and a transposition is such a rotation.

use super::vector::{LANES, Vector, interleave};

/// Other widths go this many values at a time, so that each cache line is fetched once.
const STRIP: usize = 256;

pub(super) fn apply(width: usize, input: &[u8], output: &mut [u8]) {
    let count: usize = input.len() / width;
    let done: usize = match width {
        1 => return output.copy_from_slice(input),
        2 => split_tiles::<2>(input, output),
        4 => split_tiles::<4>(input, output),
        8 => split_tiles::<8>(input, output),
        16 => split_tiles::<16>(input, output),
        _ => 0,
    };
    for start in (done..count).step_by(STRIP) {
        let end: usize = count.min(start + STRIP);
        for (byte, plane) in output.chunks_exact_mut(count).take(width).enumerate() {
            let values = input[start * width..].chunks_exact(width);
            plane[start..end].iter_mut().zip(values).for_each(|(to, value)| *to = value[byte]);
        }
    }
    output[count * width..].copy_from_slice(&input[count * width..]);
}

pub(super) fn undo(width: usize, input: &[u8], output: &mut [u8]) {
    let count: usize = input.len() / width;
    let done: usize = match width {
        1 => return output.copy_from_slice(input),
        2 => join_tiles::<2>(input, output),
        4 => join_tiles::<4>(input, output),
        8 => join_tiles::<8>(input, output),
        16 => join_tiles::<16>(input, output),
        _ => 0,
    };
    for start in (done..count).step_by(STRIP) {
        let end: usize = count.min(start + STRIP);
        for (byte, plane) in input.chunks_exact(count).take(width).enumerate() {
            let values = output[start * width..].chunks_exact_mut(width);
            plane[start..end].iter().zip(values).for_each(|(from, value)| value[byte] = *from);
        }
    }
    output[count * width..].copy_from_slice(&input[count * width..]);
}

/// Returns the number of values done.
fn split_tiles<const WIDTH: usize>(input: &[u8], output: &mut [u8]) -> usize {
    let count: usize = input.len() / WIDTH;
    let tiles: &[[Vector; WIDTH]] = input.as_chunks().0.as_chunks().0;
    for (index, &tile) in tiles.iter().enumerate() {
        for (plane, vector) in rotate(tile, LANES.ilog2()).iter().enumerate() {
            output[plane * count + index * LANES..][..LANES].copy_from_slice(vector);
        }
    }
    tiles.len() * LANES
}

/// Returns the number of values done.
fn join_tiles<const WIDTH: usize>(input: &[u8], output: &mut [u8]) -> usize {
    let count: usize = input.len() / WIDTH;
    let tiles: &mut [[Vector; WIDTH]] = output.as_chunks_mut().0.as_chunks_mut().0;
    for (index, tile) in tiles.iter_mut().enumerate() {
        let mut planes: [Vector; WIDTH] = [[0; LANES]; WIDTH];
        for (plane, vector) in planes.iter_mut().enumerate() {
            vector.copy_from_slice(&input[plane * count + index * LANES..][..LANES]);
        }
        *tile = rotate(planes, WIDTH.ilog2());
    }
    tiles.len() * LANES
}

#[inline(always)]
fn rotate<const WIDTH: usize>(mut tile: [Vector; WIDTH], places: u32) -> [Vector; WIDTH] {
    for _ in 0..places {
        let before: [Vector; WIDTH] = tile;
        for pair in 0..WIDTH / 2 {
            [tile[2 * pair], tile[2 * pair + 1]] =
                interleave(before[pair], before[pair + WIDTH / 2]);
        }
    }
    tile
}
