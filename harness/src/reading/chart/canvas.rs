//! A picture of at most 256 colours, which is painted as indexes from the start.
//!
//! This crate is built unoptimised, so no step here visits the paper that nothing covers.

use plotters::style::RGBColor;

use super::look::{PAPER, blend};

/// Shades in an edge. Few keep the palette small, and at this resolution the eye needs no more.
pub(super) const SHADES: usize = 4;

pub(super) struct Canvas {
    /// Row by row.
    pub(super) pixels: Vec<u8>,
    pub(super) colours: Vec<RGBColor>,
    width: i32,
    top: i32,
    bottom: i32,
    /// By ink, shade and the index beneath.
    blends: Vec<[[Option<u8>; 256]; SHADES]>,
}

/// The shade of a pixel of which this share is covered.
pub(super) fn shade(coverage: f64) -> usize {
    if coverage >= 1.0 { SHADES } else { (coverage * SHADES as f64 + 0.5) as usize }
}

impl Canvas {
    pub(super) fn new(top: i32, width: u32, height: u32) -> Self {
        Self {
            pixels: vec![0; width as usize * height as usize],
            colours: vec![PAPER],
            width: width as i32,
            top,
            bottom: top + height as i32,
            blends: vec![[[None; 256]; SHADES]; 256],
        }
    }

    /// A colour's index. One within `tolerance` serves, and once the palette is full, the nearest.
    pub(super) fn index(&mut self, colour: RGBColor, tolerance: u32) -> u8 {
        let (mut nearest, mut least) = (0, u32::MAX);
        for (index, other) in self.colours.iter().enumerate() {
            let (r, g, b) = (
                other.0.abs_diff(colour.0),
                other.1.abs_diff(colour.1),
                other.2.abs_diff(colour.2),
            );
            let distance: u32 = r as u32 + g as u32 + b as u32;
            if distance < least {
                (nearest, least) = (index, distance);
            }
        }
        if least > tolerance && self.colours.len() < 256 {
            nearest = self.colours.len();
            self.colours.push(colour);
        }
        nearest as u8
    }

    fn offset(&self, x: i32, y: i32) -> usize {
        (y - self.top) as usize * self.width as usize + x as usize
    }

    pub(super) fn cover(&mut self, x: i32, y: i32, shade: usize, ink: u8) {
        if shade == 0 || x < 0 || x >= self.width || y < self.top || y >= self.bottom {
            return;
        }
        let at: usize = self.offset(x, y);
        self.pixels[at] = if shade == SHADES { ink } else { self.mix(self.pixels[at], shade, ink) };
    }

    fn mix(&mut self, beneath: u8, shade: usize, ink: u8) -> u8 {
        let (beneath, ink) = (beneath as usize, ink as usize);
        if let Some(known) = self.blends[ink][shade][beneath] {
            return known;
        }
        let share: f64 = shade as f64 / SHADES as f64;
        let index: u8 = self.index(blend(self.colours[beneath], self.colours[ink], share), 30);
        self.blends[ink][shade][beneath] = Some(index);
        index
    }

    /// From the first corner up to the second.
    pub(super) fn fill(&mut self, from: (i32, i32), to: (i32, i32), ink: u8) {
        let (left, right) = (from.0.clamp(0, self.width), to.0.clamp(0, self.width));
        let row: Vec<u8> = vec![ink; (right - left).max(0) as usize];
        for y in from.1.max(self.top)..to.1.min(self.bottom) {
            let at: usize = self.offset(left, y);
            self.pixels[at..at + row.len()].copy_from_slice(&row);
        }
    }
}
