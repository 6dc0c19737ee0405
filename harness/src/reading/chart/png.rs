//! Paints a figure with plotters' bitmap backend, and stores it as a PNG of 256 colours.
//!
//! Lines and letters go in pixel by pixel, because plotters' own thick lines wobble and its text
//! ignores side bearings.

use std::collections::BTreeMap;

use ab_glyph::Font as _;
use anyhow::Result;
use plotters::prelude::{BitMapBackend, Color, DrawingBackend, RGBColor};

use super::figure::{Figure, Mark, Point, Text, ZOOM, device};
use super::font::Font;
use super::look::{Dash, PAPER};

/// Shades in an edge. Few keep the palette small, and at this resolution the eye needs no more.
const EDGE_SHADES: f64 = 5.0;

/// A letter's pixels and their coverage, from the start of its baseline.
type Glyph = Vec<(i32, i32, f64)>;

struct Painter<'a> {
    backend: BitMapBackend<'a>,
    glyphs: BTreeMap<(Font, char), Glyph>,
}

pub(super) fn render(figure: &Figure, signature: &str) -> Result<Vec<u8>> {
    let (width, height) = figure.device_size();
    let mut rgb = vec![0xff; 3 * width as usize * height as usize];
    let backend = BitMapBackend::with_buffer(&mut rgb, (width, height));
    let mut painter = Painter { backend, glyphs: BTreeMap::new() };
    let mut palette = Palette::new();
    for mark in &figure.marks {
        // Colours that were asked for come before the blends at their edges.
        let RGBColor(r, g, b) = painter.paint(mark)?;
        palette.index([r, g, b]);
    }
    painter.backend.present()?;
    drop(painter);
    let pixels = palette.index_all(&rgb);

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.colours.as_flattened());
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.set_compression(png::Compression::Default);
    encoder.add_text_chunk("Comment".to_owned(), signature.to_owned())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(file)
}

impl Painter<'_> {
    /// Returns the mark's colour.
    fn paint(&mut self, mark: &Mark) -> Result<RGBColor> {
        match mark {
            Mark::Line { points, colour, width, dash } => {
                for (from, to) in strokes(points, *dash) {
                    self.stroke(from, to, width / 2.0, *colour)?;
                }
                Ok(*colour)
            }
            Mark::Fill(area, colour) => {
                let corners = [(area.left, area.top), (area.right, area.bottom)].map(device);
                self.backend.draw_rect(corners[0], corners[1], colour, true)?;
                Ok(*colour)
            }
            Mark::Polygon(corners, colour) => {
                self.backend.fill_polygon(corners.iter().copied().map(device), colour)?;
                Ok(*colour)
            }
            Mark::Disc(at, radius, colour) => {
                let (x, y) = device(*at);
                let centre = ((f64::from(x) + 0.5) / ZOOM, (f64::from(y) + 0.5) / ZOOM);
                self.stroke(centre, centre, *radius, *colour).map(|()| *colour)
            }
            Mark::Text(text) => self.write(text).map(|()| text.colour),
        }
    }

    /// Covers what lies within `radius` of a segment.
    fn stroke(&mut self, from: Point, to: Point, radius: f64, colour: RGBColor) -> Result<()> {
        let (x0, y0, radius) = (from.0 * ZOOM, from.1 * ZOOM, radius * ZOOM);
        let (dx, dy) = (to.0 * ZOOM - x0, to.1 * ZOOM - y0);
        let (square, reach) = ((dx * dx + dy * dy).max(1e-9), radius + 1.0);
        let between = |a: f64, b: f64| (a.min(b) - reach) as i32..=(a.max(b) + reach) as i32;
        for y in between(y0, y0 + dy) {
            let down = f64::from(y) + 0.5 - y0;
            // Only the part of the segment that comes near this row matters.
            let x_at = |down: f64| x0 + dx * (down / dy).clamp(0.0, 1.0);
            let (a, b) =
                if dy == 0.0 { (x0, x0 + dx) } else { (x_at(down - reach), x_at(down + reach)) };
            for x in between(a, b) {
                let across = f64::from(x) + 0.5 - x0;
                let along = ((across * dx + down * dy) / square).clamp(0.0, 1.0);
                let (off_x, off_y) = (across - along * dx, down - along * dy);
                let distance = (off_x * off_x + off_y * off_y).sqrt();
                cover(&mut self.backend, (x, y), radius + 0.5 - distance, colour)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, text: &Text) -> Result<()> {
        let (area, drop) = (text.area(), 0.36 * f64::from(text.font.size));
        let start = if text.turned {
            (text.at.0 + drop, area.bottom)
        } else {
            (area.left, text.at.1 + drop)
        };
        let ((x, y), mut pen) = (device(start), 0.0_f64);
        for c in text.text.chars() {
            let pixels = self.glyphs.entry((text.font, c)).or_insert_with(|| glyph(text.font, c));
            for &(along, down, coverage) in pixels.iter() {
                let along = along + pen.round() as i32;
                let at = if text.turned { (x + down, y - along) } else { (x + along, y + down) };
                cover(&mut self.backend, at, coverage, text.colour)?;
            }
            pen += text.font.advance(c) * ZOOM;
        }
        Ok(())
    }
}

fn cover(
    on: &mut BitMapBackend<'_>,
    at: (i32, i32),
    coverage: f64,
    colour: RGBColor,
) -> Result<()> {
    let shade = (coverage.min(1.0) * EDGE_SHADES + 0.5) as u8;
    if shade > 0 {
        on.draw_pixel(at, colour.mix(f64::from(shade) / EDGE_SHADES).to_backend_color())?;
    }
    Ok(())
}

/// A character that the font lacks is drawn as its code in two small rows, so names stay distinct.
fn glyph(font: Font, c: char) -> Glyph {
    let (face, em) = (font.face(), f32::from(font.size) * ZOOM as f32);
    let mut pixels = Glyph::new();
    let mut add = |c: char, em: f32, x: f32, y: f32| {
        let scale = em * face.height_unscaled() / face.units_per_em().unwrap_or(1.0);
        if let Some(outline) =
            face.outline_glyph(face.glyph_id(c).with_scale_and_position(scale, (x, y)))
        {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                pixels.push((
                    corner.x as i32 + x as i32,
                    corner.y as i32 + y as i32,
                    coverage.into(),
                ));
            });
        }
    };
    if face.glyph_id(c).0 != 0 {
        add(c, em, 0.0, 0.0);
    } else {
        let code = format!("{:04X}", u32::from(c));
        let per_row = code.len().div_ceil(2);
        for (index, digit) in code.chars().enumerate() {
            let (column, row) = ((index % per_row) as f32, (index / per_row) as f32);
            add(digit, 0.58 * em, (0.05 + 0.38 * column) * em, (0.52 * row - 0.4) * em);
        }
    }
    pixels.retain(|pixel| pixel.2 > 0.05);
    pixels
}

/// The inked segments of a dashed line.
fn strokes(points: &[Point], dash: Dash) -> Vec<(Point, Point)> {
    let segments = points.windows(2).map(|pair| (pair[0], pair[1]));
    let Some(&first) = dash.0.first() else { return segments.collect() };
    let (mut inked, mut phase, mut left) = (Vec::new(), 0, first);
    for (from, to) in segments {
        let (length, mut done) = ((to.0 - from.0).hypot(to.1 - from.1), 0.0);
        let at =
            |d: f64| (from.0 + (to.0 - from.0) * d / length, from.1 + (to.1 - from.1) * d / length);
        while length - done > 1e-6 {
            let step = left.min(length - done);
            if phase % 2 == 0 {
                // Round ends lengthen a dash, so each is cut back.
                let trim = (step / 2.0).min(0.5);
                inked.push((at(done + trim), at(done + step - trim)));
            }
            (done, left) = (done + step, left - step);
            if left < 1e-6 {
                phase += 1;
                left = dash.0[phase % dash.0.len()];
            }
        }
    }
    inked
}

/// The first 256 colours met that differ to the eye. Any later one takes the nearest of them.
struct Palette {
    colours: Vec<[u8; 3]>,
    /// By the top five bits of each channel.
    known: Vec<Option<u8>>,
}

impl Palette {
    fn new() -> Self {
        let mut palette = Self { colours: Vec::new(), known: vec![None; 1 << 15] };
        palette.index([PAPER.0, PAPER.1, PAPER.2]);
        palette
    }

    fn index(&mut self, colour: [u8; 3]) -> u8 {
        let [r, g, b] = colour.map(|channel| usize::from(channel >> 3));
        *self.known[r << 10 | g << 5 | b].get_or_insert_with(|| {
            if self.colours.len() < 256 {
                self.colours.push(colour);
            }
            let distance = |other: [u8; 3]| -> u32 {
                (0..3)
                    .map(|channel| u32::from(other[channel].abs_diff(colour[channel])).pow(2))
                    .sum()
            };
            (0..self.colours.len()).min_by_key(|&at| distance(self.colours[at])).unwrap_or(0) as u8
        })
    }

    fn index_all(&mut self, rgb: &[u8]) -> Vec<u8> {
        // Most of a chart is paper, which is colour 0 and is passed over in blocks.
        const BLOCK: usize = 16;
        let mut indexes = vec![0; rgb.len() / 3];
        for (block, out) in rgb.chunks(3 * BLOCK).zip(indexes.chunks_mut(BLOCK)) {
            if block != [0xff; 3 * BLOCK] {
                out.iter_mut()
                    .zip(block.as_chunks().0)
                    .for_each(|(out, &rgb)| *out = self.index(rgb));
            }
        }
        indexes
    }
}
