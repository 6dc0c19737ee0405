//! Paints a figure with plotters' SVG backend.

use anyhow::Result;
use plotters::prelude::{Color, DrawingBackend, FontStyle, FontTransform, IntoFont, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{Anchor, Figure, Mark, Text, ZOOM, device};
use super::look::PAPER;
use crate::reading::markup::xml;

/// plotters divides a font's size by this to get the em.
const LINE_TO_EM: f64 = 1.24;

/// Attributes that plotters repeats on each element. They are defaults, or set once on the root.
const REDUNDANT: [&str; 7] = [
    r#" opacity="1""#,
    r#" stroke="none" stroke-width="1""#,
    r#" stroke="none""#,
    r#" font-family="sans-serif""#,
    r#" text-anchor="middle""#,
    r#" font-size="22""#,
    r##" fill="#1A1A1A""##,
];

/// An `<svg>` element that stands alone or goes in a page. `signature` must be safe in a comment.
pub(super) fn render(figure: &Figure, signature: &str) -> Result<String> {
    let (width, height) = figure.device_size();
    let mut painted = String::new();
    let mut backend = SVGBackend::with_string(&mut painted, (width, height));
    backend.draw_rect((0, 0), (width as i32, height as i32), &PAPER, true)?;
    figure.marks.iter().try_for_each(|mark| paint(&mut backend, mark))?;
    backend.present()?;
    drop(backend);

    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" stroke-linejoin=\"round\" \
         text-anchor=\"middle\" font-size=\"22\" fill=\"#1A1A1A\" \
         font-family=\"'DejaVu Sans',Verdana,sans-serif\"><!-- {signature} -->\n<desc>{}</desc>\n",
        f64::from(width) / ZOOM,
        f64::from(height) / ZOOM,
        xml(&figure.title),
    );
    // plotters has no dash attribute, but it writes one polyline for each line, in order.
    let mut dashes = figure.marks.iter().filter_map(|mark| match mark {
        Mark::Line { dash, .. } => Some(dash.0),
        _ => None,
    });
    let lean = REDUNDANT.iter().fold(painted, |svg, attribute| svg.replace(attribute, ""));
    for line in lean.lines().skip(1).filter(|&line| line != "</svg>") {
        match line.strip_prefix("<polyline").and_then(|rest| Some((rest, dashes.next()?))) {
            Some((rest, dash @ [_, ..])) => {
                let lengths: Vec<_> =
                    dash.iter().map(|length| (length * ZOOM).to_string()).collect();
                svg += &format!("<polyline stroke-dasharray=\"{}\"{rest}", lengths.join(" "));
            }
            _ => svg += line,
        }
        if line.ends_with("/>") || line == "</text>" {
            svg.push('\n');
        }
    }
    for (at, tip) in &figure.tips {
        let ((x, y), tip) = (device(*at), xml(tip));
        svg += &format!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"12\" opacity=\"0\"><title>{tip}</title></circle>\n"
        );
    }
    Ok(svg + "</svg>\n")
}

fn paint(backend: &mut SVGBackend<'_>, mark: &Mark) -> Result<()> {
    match mark {
        Mark::Line { points, colour, width, .. } => {
            let style = colour.stroke_width((width * ZOOM) as u32);
            backend.draw_path(points.iter().copied().map(device), &style)?;
        }
        Mark::Fill(area, colour) => {
            let corners = [(area.left, area.top), (area.right, area.bottom)].map(device);
            backend.draw_rect(corners[0], corners[1], colour, true)?;
        }
        Mark::Polygon(corners, colour) => {
            backend.fill_polygon(corners.iter().copied().map(device), colour)?;
        }
        Mark::Disc(at, radius, colour) => {
            backend.draw_circle(device(*at), (radius * ZOOM) as u32, colour, true)?;
        }
        Mark::Text(text) => write(backend, text)?,
    }
    Ok(())
}

fn write(backend: &mut SVGBackend<'_>, text: &Text) -> Result<()> {
    let across = match text.anchor {
        Anchor::Start => HPos::Left,
        Anchor::Middle => HPos::Center,
        Anchor::End => HPos::Right,
    };
    let font = ("sans-serif", f64::from(text.font.size) * ZOOM * LINE_TO_EM)
        .into_font()
        .style(if text.font.bold { FontStyle::Bold } else { FontStyle::Normal })
        .transform(if text.turned { FontTransform::Rotate270 } else { FontTransform::None });
    // plotters centres the small letters; a pixel lower centres capitals and digits.
    let (x, y) = text.at;
    let at = if text.turned { (x + 1.0, y) } else { (x, y + 1.0) };
    let style = font.color(&text.colour).pos(Pos::new(across, VPos::Center));
    Ok(backend.draw_text(&text.text, &style, device(at))?)
}
