//! A few labelled bars, narrow enough to read on a phone at full size.

use super::figure::{Figure, MARGIN};
use super::font::Font;
use super::mark::{Anchor, Area, Text};
use super::marker::{GRID, MUTED, Tag};

const WIDTH: f64 = 380.0;
const RIGHT: f64 = WIDTH - MARGIN;
const LINE: f64 = 17.0;
const BAR_HEIGHT: f64 = 13.0;
/// Kept clear for the words at the end of the longest bar.
const FIGURE_ROOM: f64 = 120.0;
const PLAIN: Font = Font { size: 13, bold: false };
const BOLD: Font = Font { size: 13, bold: true };

/// One contender.
pub(crate) struct Bar {
    pub(crate) label: String,
    pub(crate) tag: Tag,
    /// Not negative.
    pub(crate) value: f64,
    /// The value in words, at the bar's end.
    pub(crate) figure: String,
    /// Across from the label.
    pub(crate) aside: String,
}

/// Groups of bars under their titles, each on a scale of its own from 0.
pub(crate) struct Bars {
    pub(crate) title: String,
    pub(crate) subtitle: String,
    pub(crate) groups: Vec<(String, Vec<Bar>)>,
    pub(crate) notes: Vec<String>,
}

impl Bars {
    pub(crate) fn draw(self) -> Figure {
        let mut figure = Figure::new(&self.title, &self.subtitle, WIDTH);
        for (title, bars) in &self.groups {
            figure.hairline((MARGIN, figure.cursor), (RIGHT, figure.cursor), GRID);
            let (title, y) = (BOLD.fit(title, RIGHT - MARGIN), figure.cursor + 13.0);
            figure.text(Text::new(title, (MARGIN, y), Anchor::Left, BOLD));
            figure.cursor += LINE + 7.0;
            let most: f64 = bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
            bars.iter().for_each(|bar| bar.draw(&mut figure, most));
            figure.cursor += 4.0;
        }
        figure.footnotes(&self.notes);
        figure
    }
}

impl Bar {
    fn draw(&self, figure: &mut Figure, most: f64) {
        let (above, y) = (figure.cursor + LINE / 2.0, figure.cursor + 1.5 * LINE);
        let aside: String = Font::BODY.fit(&self.aside, WIDTH / 2.0);
        let label: String = PLAIN.fit(&self.label, RIGHT - MARGIN - Font::BODY.width(&aside) - 8.0);
        let right: f64 = MARGIN + ((RIGHT - MARGIN - FIGURE_ROOM) * (self.value / most)).max(1.0);
        let (top, bottom) = (y - BAR_HEIGHT / 2.0, y + BAR_HEIGHT / 2.0);
        let words: String = BOLD.fit(&self.figure, RIGHT - right - 6.0);
        figure.of_setup(Some(&self.tag), &format!("{}; {}", self.figure, self.aside), |figure| {
            figure.text(Text::new(label, (MARGIN, above), Anchor::Left, PLAIN));
            figure
                .text(Text::new(aside, (RIGHT, above), Anchor::Right, Font::BODY).coloured(MUTED));
            figure.fill(Area { left: MARGIN, top, right, bottom }, self.tag.marker.colour);
            figure.text(Text::new(words, (right + 6.0, y), Anchor::Left, BOLD));
        });
        figure.cursor += 2.0 * LINE + 3.0;
    }
}
