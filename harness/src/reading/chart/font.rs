//! Measures and fits text in DejaVu Sans, which is built in: no layout depends on a system font.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef};

use crate::text::printable;

static FACES: LazyLock<[FontRef<'static>; 2]> = LazyLock::new(|| {
    [dejavu::sans::regular(), dejavu::sans::bold()]
        .map(|bytes| FontRef::try_from_slice(bytes).expect("the built-in font is valid"))
});

/// Room for a character that the font lacks, in ems. A browser finds it elsewhere, and is no wider.
const MISSING_WIDTH: f64 = 1.25;

/// More characters than fit on a line, so that a huge name costs no more than a long one.
const LONGEST_LINE: usize = 300;

/// A size in pixels to the em, and a weight.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Font {
    pub(super) size: u8,
    pub(super) bold: bool,
}

impl Font {
    pub(super) const TITLE: Self = Self { size: 16, bold: true };
    pub(super) const BODY: Self = Self { size: 12, bold: false };
    pub(super) const SMALL: Self = Self { size: 11, bold: false };
    pub(super) const STRONG: Self = Self { size: 11, bold: true };

    pub(super) fn face(self) -> &'static FontRef<'static> {
        &FACES[usize::from(self.bold)]
    }

    pub(super) fn height(self) -> f64 {
        1.2 * f64::from(self.size)
    }

    pub(super) fn advance(self, c: char) -> f64 {
        // A look-up in the font is slow, and most text is ASCII.
        static ASCII: LazyLock<[[f64; 128]; 2]> = LazyLock::new(|| {
            [Font::SMALL, Font::STRONG].map(|it| std::array::from_fn(|c| it.ems(c as u8 as char)))
        });
        let ems = if c.is_ascii() { ASCII[self.bold as usize][c as usize] } else { self.ems(c) };
        ems * f64::from(self.size)
    }

    fn ems(self, c: char) -> f64 {
        let (face, glyph) = (self.face(), self.face().glyph_id(c));
        let em = face.units_per_em().unwrap_or(1.0);
        if glyph.0 == 0 { MISSING_WIDTH } else { (face.h_advance_unscaled(glyph) / em).into() }
    }

    pub(super) fn width(self, text: &str) -> f64 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    /// Printable text no wider than `room`. The middle goes first: names differ at their ends.
    pub(super) fn fit(self, text: &str, room: f64) -> String {
        let text = printable(text);
        if text.chars().nth(LONGEST_LINE).is_none() && self.width(&text) <= room {
            return text.into_owned();
        }
        let half = (room - self.advance('…')) / 2.0;
        let take = |chars: &mut dyn Iterator<Item = char>| -> Vec<char> {
            let mut used = 0.0;
            let fits = |&c: &char| {
                used += self.advance(c);
                used <= half
            };
            chars.take(LONGEST_LINE / 2).take_while(fits).collect()
        };
        let (head, tail) = (take(&mut text.chars()), take(&mut text.chars().rev()));
        head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
    }

    /// Like [`fit`](Self::fit) for each, numbering names that shortening has made alike.
    pub(super) fn fit_each<'a>(
        self,
        texts: impl Iterator<Item = &'a str>,
        room: f64,
    ) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let fit = |(index, text)| match self.fit(text, room) {
            fitted if fitted == text || seen.insert(fitted.clone()) => fitted,
            _ => self.fit(&format!("{text} #{}", index + 1), room),
        };
        texts.enumerate().map(fit).collect()
    }

    /// Breaks text at spaces into at most six lines no wider than `room`.
    pub(super) fn wrap(self, text: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in printable(text).split(' ').filter(|word| !word.is_empty()) {
            let is_last = lines.len() == 6;
            match lines.last_mut() {
                Some(line) if is_last || self.width(&format!("{line} {word}")) <= room => {
                    line.extend([" ", word]);
                }
                _ => lines.push(self.fit(word, room)),
            }
        }
        lines.iter().map(|line| self.fit(line, room)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_keep_their_ends_and_stay_distinct() {
        let names = ["a", "b"].map(|middle| format!("start{0}{middle}{0}end", "文".repeat(5000)));
        let fitted = Font::BODY.fit_each(names.iter().map(String::as_str), 150.0);
        assert!(fitted[0].starts_with("start") && fitted[0].ends_with("end"), "{fitted:?}");
        assert_ne!(fitted[0], fitted[1]);
        assert!(fitted.iter().all(|name| Font::BODY.width(name) <= 150.0));
    }

    #[test]
    fn wrapping_loses_no_word() {
        let text = "one two three four five six seven";
        let lines = Font::BODY.wrap(text, 100.0);
        assert_eq!((lines.len(), lines.join(" ").as_str()), (3, text));
    }
}
