//! Paints a figure with smooth edges, and stores it as a PNG of 256 colours.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use ab_glyph::Font as _;
use anyhow::Result;

use super::canvas::{Canvas, shade};
use super::figure::View;
use super::font::Font;
use super::look::{Dash, PAPER};
use super::mark::{EDGE, Mark, Point, Text, ZOOM, device};

/// A letter's pixels and their shades, from the start of its baseline.
type Glyph = Vec<(i32, i32, usize)>;

/// Every chart has much the same letters.
static GLYPHS: Mutex<BTreeMap<(Font, char), Arc<Glyph>>> = Mutex::new(BTreeMap::new());

pub(super) fn render(view: &View<'_>, signature: &str) -> Result<Vec<u8>> {
    let mut canvas = Canvas::new(view.top, view.width, view.height);
    let marks: &[Mark] = &view.figure.marks[view.marks.clone()];
    // Colours that were asked for come before the blends at their edges.
    let inks: Vec<u8> = marks.iter().map(|mark| canvas.index(mark.colour(), 0)).collect();
    marks.iter().zip(inks).for_each(|(mark, ink)| paint(&mut canvas, mark, ink));

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, view.width, view.height);
    encoder.set_color(png::ColorType::Indexed);
    encoder
        .set_palette(canvas.colours.iter().flat_map(|it| [it.0, it.1, it.2]).collect::<Vec<_>>());
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.set_compression(png::Compression::Default);
    encoder.add_text_chunk("Comment".to_owned(), signature.to_owned())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&canvas.pixels)?;
    writer.finish()?;
    Ok(file)
}

fn paint(canvas: &mut Canvas, mark: &Mark, ink: u8) {
    let zoomed = |&(x, y): &Point| (x * ZOOM, y * ZOOM);
    match mark {
        Mark::Line { points, width, dash, .. } => {
            for (from, to) in strokes(points, *dash) {
                stroke(canvas, zoomed(&from), zoomed(&to), width * ZOOM / 2.0, ink);
            }
        }
        Mark::Fill(area, _) => {
            canvas.fill(device((area.left, area.top)), device((area.right, area.bottom)), ink);
        }
        Mark::Polygon(corners, _) => {
            polygon(canvas, &corners.iter().map(zoomed).collect::<Vec<_>>(), ink);
        }
        Mark::Marker(at, radius, look) => {
            // Snapping the centre gives every marker of a kind the same shape.
            let (centre, radius) = (device(*at), radius * ZOOM);
            let centre: Point = (centre.0.into(), centre.1.into());
            let corner = |(x, y): &Point| (centre.0 + x * radius, centre.1 + y * radius);
            let corners: Vec<Point> = look.outline.iter().map(corner).collect();
            let (paper, half) = (canvas.index(PAPER, 0), EDGE * ZOOM / 2.0);
            match (&corners[..], look.is_hollow) {
                ([], false) => stroke(canvas, centre, centre, radius, ink),
                ([], true) => {
                    stroke(canvas, centre, centre, radius + half, ink);
                    stroke(canvas, centre, centre, radius - half, paper);
                }
                (_, false) => polygon(canvas, &corners, ink),
                (_, true) => {
                    polygon(canvas, &corners, paper);
                    sides(&corners).for_each(|(from, to)| stroke(canvas, from, to, half, ink));
                }
            }
        }
        Mark::Text(text) => write(canvas, text, ink),
    }
}

/// Covers what lies within `radius` of a segment. All are in device units.
fn stroke(canvas: &mut Canvas, (x0, y0): Point, to: Point, radius: f64, ink: u8) {
    let (dx, dy) = (to.0 - x0, to.1 - y0);
    // Grid lines are most of the ink, and are sharper on whole pixels.
    if (dx == 0.0) != (dy == 0.0) && radius <= 1.0 {
        let corner = |x: f64, y: f64| (x.round() as i32, y.round() as i32);
        let from = corner(x0.min(to.0) - radius, y0.min(to.1) - radius);
        return canvas.fill(from, corner(x0.max(to.0) + radius, y0.max(to.1) + radius), ink);
    }
    let (square, reach) = ((dx * dx + dy * dy).max(1e-9), radius + 0.5);
    let between = |a: f64, b: f64| (a.min(b) - reach) as i32..(a.max(b) + reach) as i32 + 1;
    for y in between(y0, to.1) {
        let down = f64::from(y) + 0.5 - y0;
        // Only the part of the segment that comes near this row matters.
        let x_at = |down: f64| x0 + dx * (down / dy).clamp(0.0, 1.0);
        let (a, b) = if dy == 0.0 { (x0, to.0) } else { (x_at(down - reach), x_at(down + reach)) };
        for x in between(a, b) {
            let across = f64::from(x) + 0.5 - x0;
            let along = ((across * dx + down * dy) / square).clamp(0.0, 1.0);
            let (off_x, off_y) = (across - along * dx, down - along * dy);
            canvas.cover(x, y, shade(reach - (off_x * off_x + off_y * off_y).sqrt()), ink);
        }
    }
}

fn sides(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    (0..corners.len()).map(|at| (corners[at], corners[(at + 1) % corners.len()]))
}

/// Fills each row between its crossings of the sides, with the end pixels shaded.
fn polygon(canvas: &mut Canvas, corners: &[Point], ink: u8) {
    let rows = || corners.iter().map(|corner| corner.1 as i32);
    for y in rows().min().unwrap_or(0)..=rows().max().unwrap_or(0) {
        let level: f64 = f64::from(y) + 0.5;
        let crossed = sides(corners).filter(|(a, b)| (a.1 < level) != (b.1 < level));
        let mut xs: Vec<f64> =
            crossed.map(|(a, b)| a.0 + (b.0 - a.0) * (level - a.1) / (b.1 - a.1)).collect();
        xs.sort_by(f64::total_cmp);
        for &[from, to] in xs.as_chunks().0 {
            for x in from as i32..=to as i32 {
                canvas.cover(x, y, shade(to.min(f64::from(x + 1)) - from.max(f64::from(x))), ink);
            }
        }
    }
}

fn write(canvas: &mut Canvas, text: &Text, ink: u8) {
    let (area, (x, y)) = (text.area(), text.baseline());
    let (x, y) = device(if text.turned { (x, area.bottom) } else { (area.left, y) });
    let mut pen: f64 = 0.0;
    for c in text.text.chars() {
        let pixels: Arc<Glyph> = {
            let mut glyphs = GLYPHS.lock().unwrap_or_else(PoisonError::into_inner);
            glyphs.entry((text.font, c)).or_insert_with(|| glyph(text.font, c).into()).clone()
        };
        let start = pen.round() as i32;
        for &(along, down, shade) in pixels.iter() {
            match text.turned {
                true => canvas.cover(x + down, y - start - along, shade, ink),
                false => canvas.cover(x + start + along, y + down, shade, ink),
            }
        }
        pen += text.font.advance(c) * ZOOM;
    }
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
                    shade(coverage.into()),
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
    pixels.retain(|pixel| pixel.2 > 0);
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
