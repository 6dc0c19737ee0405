//! Writes a figure as SVG, with each codec's marks in groups that a page can hide.

use plotters::style::RGBColor;

use super::figure::{Group, View};
use super::font::Font;
use super::look::INK;
use super::mark::{Anchor, EDGE, Mark, Point, Text, ZOOM, device};
use crate::reading::markup::xml;

/// An `<svg>` element that stands alone or goes in a page. `signature` must be safe in a comment.
pub(super) fn render(view: &View<'_>, signature: &str) -> String {
    let &View { figure, top, width, height, .. } = view;
    let mut svg: String = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
         viewBox=\"0 {top} {width} {height}\" role=\"img\" stroke-linejoin=\"round\" \
         text-anchor=\"middle\" font-size=\"{}\" fill=\"{}\" \
         font-family=\"'DejaVu Sans',Verdana,sans-serif\"><!-- {signature} -->\n<desc>{}</desc>\n\
         <rect y=\"{top}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n",
        f64::from(width) / ZOOM,
        f64::from(height) / ZOOM,
        f64::from(Font::SMALL.size) * ZOOM,
        hex(INK),
        xml(&figure.title),
    );
    let mut done: usize = view.marks.start;
    for Group { marks, codec, setup, tip } in &figure.groups {
        svg += &elements(&figure.marks[done..marks.start]);
        svg += "<g";
        for (name, value) in [("codec", codec), ("setup", setup)] {
            svg.extend(value.iter().map(|value| format!(" data-{name}=\"{}\"", xml(value))));
        }
        svg += ">";
        svg.extend(tip.iter().map(|tip| format!("<title>{}</title>", xml(tip))));
        svg += &elements(&figure.marks[marks.clone()]);
        svg += "</g>\n";
        done = marks.end;
    }
    svg + &elements(&figure.marks[done..view.marks.end]) + "</svg>\n"
}

/// Neighbouring lines or fills of one style share a path.
fn elements(marks: &[Mark]) -> String {
    let is_alike = |a: &Mark, b: &Mark| match (a, b) {
        (Mark::Fill(_, a), Mark::Fill(_, b)) => a == b,
        (Mark::Line { .. }, Mark::Line { .. }) => style(a) == style(b),
        _ => false,
    };
    let element = |run: &[Mark]| match &run[0] {
        Mark::Text(text) => write(text),
        first @ Mark::Marker(at, radius, look) if look.outline.is_empty() => {
            let ((x, y), r) = (device(*at), radius * ZOOM);
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{r}\"{}/>", style(first))
        }
        first => {
            format!("<path d=\"{}\"{}/>", run.iter().map(path).collect::<String>(), style(first))
        }
    };
    marks.chunk_by(is_alike).map(element).collect()
}

fn style(mark: &Mark) -> String {
    let colour: String = hex(mark.colour());
    let stroke = |fill: &str, width: f64| {
        format!(" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"{}\"", width * ZOOM)
    };
    match mark {
        Mark::Line { width, dash, .. } if !dash.0.is_empty() => {
            let lengths: Vec<String> = dash.0.iter().map(|it| (it * ZOOM).to_string()).collect();
            format!("{} stroke-dasharray=\"{}\"", stroke("none", *width), lengths.join(" "))
        }
        Mark::Line { width, .. } => stroke("none", *width),
        Mark::Marker(.., look) if look.is_hollow => stroke("#fff", EDGE),
        _ => format!(" fill=\"{colour}\""),
    }
}

fn path(mark: &Mark) -> String {
    match mark {
        Mark::Line { points, .. } => steps((0, 0), points),
        Mark::Polygon(corners, _) => steps((0, 0), corners) + "z",
        Mark::Marker(at, radius, look) => {
            let corners = look.outline.iter().map(|(x, y)| (x * radius, y * radius));
            steps(device(*at), &corners.collect::<Vec<Point>>()) + "z"
        }
        Mark::Fill(area, _) => {
            let ((left, top), (right, bottom)) =
                (device((area.left, area.top)), device((area.right, area.bottom)));
            format!("M{left} {top}H{right}V{bottom}H{left}z")
        }
        Mark::Text(_) => String::new(),
    }
}

/// Through `points`, which count from `origin`. Relative steps are the shorter to write.
fn steps(origin: (i32, i32), points: &[Point]) -> String {
    let (x, y) = device(points[0]);
    let mut path: String = format!("M{} {}l", origin.0 + x, origin.1 + y);
    for pair in points.windows(2) {
        let (from, to) = (device(pair[0]), device(pair[1]));
        path += &format!(" {} {}", to.0 - from.0, to.1 - from.1);
    }
    path.replace("l ", "l").replace(" -", "-")
}

fn write(text: &Text) -> String {
    let (x, y) = device(text.baseline());
    let mut element: String = match text.turned {
        true => format!("<text transform=\"translate({x} {y})rotate(-90)\""),
        false => format!("<text x=\"{x}\" y=\"{y}\""),
    };
    element += match text.anchor {
        Anchor::Start => " text-anchor=\"start\"",
        Anchor::Middle => "",
        Anchor::End => " text-anchor=\"end\"",
    };
    if text.font.size != Font::SMALL.size {
        element += &format!(" font-size=\"{}\"", f64::from(text.font.size) * ZOOM);
    }
    if text.font.bold {
        element += " font-weight=\"bold\"";
    }
    if text.colour != INK {
        element += &format!(" fill=\"{}\"", hex(text.colour));
    }
    element + ">" + &xml(&text.text) + "</text>"
}

fn hex(colour: RGBColor) -> String {
    match colour {
        RGBColor(255, 255, 255) => "#fff".to_owned(),
        RGBColor(r, g, b) => format!("#{r:02x}{g:02x}{b:02x}"),
    }
}
