//! Each family's colour and marker. The colours are Okabe and Ito's, which readers with any common
//! colour blindness can tell apart; the markers do the same for a grey print.

use plotters::style::RGBColor;

pub(super) const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
pub(super) const MUTED: RGBColor = RGBColor(0x5c, 0x5c, 0x5c);
pub(super) const RULE: RGBColor = RGBColor(0xa0, 0xa0, 0xa0);
pub(super) const GRID: RGBColor = RGBColor(0xe8, 0xe8, 0xe8);
pub(super) const PAPER: RGBColor = RGBColor(0xff, 0xff, 0xff);

/// A marker's corners, within about a unit of its centre. No corners make a circle.
pub(super) type Outline = &'static [(f64, f64)];

const CIRCLE: Outline = &[];
const DIAMOND: Outline = &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)];
const SQUARE: Outline = &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)];
const UP: Outline = &[(0.0, -1.2), (1.2, 0.9), (-1.2, 0.9)];
const DOWN: Outline = &[(0.0, 1.2), (-1.2, -0.9), (1.2, -0.9)];
const LEFT: Outline = &[(-1.2, 0.0), (0.9, -1.2), (0.9, 1.2)];
const RIGHT: Outline = &[(1.2, 0.0), (-0.9, 1.2), (-0.9, -1.2)];
const HOURGLASS: Outline =
    &[(-1.0, -1.0), (1.0, -1.0), (0.3, 0.0), (1.0, 1.0), (-1.0, 1.0), (-0.3, 0.0)];
const PENTAGON: Outline = &[(0.0, -1.1), (1.1, -0.3), (0.7, 1.0), (-0.7, 1.0), (-1.1, -0.3)];

/// How one family is drawn, in every chart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Look {
    pub(super) name: &'static str,
    pub(super) colour: RGBColor,
    pub(super) outline: Outline,
}

const FAMILIES: [Look; 9] = [
    Look::new("dawg", 0xd55e00, DIAMOND),
    Look::new("markov", 0x0072b2, SQUARE),
    Look::new("lz77", 0x009e73, UP),
    Look::new("lz78", 0xcc79a7, DOWN),
    Look::new("entropy", 0xe69f00, LEFT),
    Look::new("dictionary", 0x56b4e9, RIGHT),
    Look::new("reference", 0x404040, CIRCLE),
    Look::new("external", 0x8c8000, HOURGLASS),
    Look::new("other", 0x909090, PENTAGON),
];

impl Look {
    /// For what is no codec: a true entropy rate, sending uncompressed.
    pub(crate) const GUIDE: Self = Self::new("", 0x707070, CIRCLE);

    const fn new(name: &'static str, rgb: u32, outline: Outline) -> Self {
        let [_, r, g, b] = rgb.to_be_bytes();
        Self { name, colour: RGBColor(r, g, b), outline }
    }

    pub(crate) fn of(family: &str) -> Self {
        let [.., other] = FAMILIES;
        FAMILIES.into_iter().find(|look| look.name == family).unwrap_or(other)
    }

    /// The families among `looks`, each once, in the order of every legend.
    pub(super) fn families(looks: impl Iterator<Item = Self> + Clone) -> Vec<Self> {
        FAMILIES.into_iter().filter(|family| looks.clone().any(|l| l.name == family.name)).collect()
    }

    /// The same, paler, for what is only background.
    pub(crate) fn faded(self) -> Self {
        Self { colour: blend(self.colour, PAPER, 0.62), ..self }
    }

    /// The colour, dark enough to read as text.
    pub(super) fn ink(self) -> RGBColor {
        blend(self.colour, INK, 0.25)
    }
}

fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |a: u8, b: u8| (f64::from(a) * (1.0 - share) + f64::from(b) * share).round() as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

/// Tells lines of one family apart: lengths of ink and gap in turn, or none for a solid line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Dash(pub(super) &'static [f64]);

impl Dash {
    pub(crate) const SOLID: Self = Self(&[]);
    pub(crate) const DASHED: Self = Self(&[7.0, 4.0]);
    pub(crate) const DOTTED: Self = Self(&[2.0, 3.0]);

    /// The pattern for a family's `n`th line.
    pub(super) fn nth(n: usize) -> Self {
        let more = [Self(&[9.0, 3.0, 2.0, 3.0]), Self(&[15.0, 4.0])];
        [Self::SOLID, Self::DASHED, Self::DOTTED, more[0], more[1]][n % 5]
    }
}
