//! Axes: from values to pixels, with as many round ticks as have room for their labels.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::units;

/// Pixels set aside at the low end of a log axis for true zeros.
const ZERO_ROOM: f64 = 44.0;

/// What an axis shows.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub(super) title: String,
    log: bool,
    ticks: Ticks,
    /// The label beyond the break of a log axis.
    zero: &'static str,
}

#[derive(Debug, Clone)]
enum Ticks {
    Decimal,
    Bytes,
    Given(Vec<(f64, String)>),
}

impl Axis {
    pub(crate) fn linear(title: impl Into<String>) -> Self {
        Self { title: title.into(), log: false, ticks: Ticks::Decimal, zero: "0" }
    }

    pub(crate) fn log(title: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(title) }
    }

    /// A log axis for a difference, which may fall below 0.
    pub(crate) fn excess(title: impl Into<String>) -> Self {
        Self { zero: "≤ 0", ..Self::log(title) }
    }

    /// A log axis in B, KiB, MiB and so on.
    pub(crate) fn bytes(title: impl Into<String>) -> Self {
        Self { ticks: Ticks::Bytes, ..Self::log(title) }
    }

    /// Labels these values, in rising order, instead of round ones.
    pub(crate) fn with_ticks(self, ticks: Vec<(f64, String)>) -> Self {
        Self { ticks: Ticks::Given(ticks), ..self }
    }

    /// A value in words, after the title without its asides.
    pub(super) fn say(&self, value: f64) -> String {
        let name: &str = self.title.split(['(', ':', ';']).next().unwrap_or_default().trim_end();
        format!("{name} = {}", self.spell(value))
    }

    pub(super) fn spell(&self, value: f64) -> String {
        let given = match &self.ticks {
            Ticks::Given(ticks) => ticks.iter().find(|it| it.0 == value).map(|it| it.1.clone()),
            Ticks::Bytes => Some(units::bytes(value as u64)),
            Ticks::Decimal if !self.log && (1.0..10.0).contains(&value) => Some(units::bits(value)),
            Ticks::Decimal => None,
        };
        given.unwrap_or_else(|| units::number(value))
    }

    /// Fits `values` between two pixel positions. `room` is the length that a label needs.
    pub(super) fn scale(&self, values: &[f64], pixels: (f64, f64), room: fn(&str) -> f64) -> Scale {
        let has_zero = self.log && values.iter().any(|&value| value <= 0.0);
        let warp = |value: f64| if self.log { value.log10() } else { value };
        let warped = || values.iter().map(|&value| warp(value)).filter(|value| value.is_finite());
        let low = warped().reduce(f64::min).unwrap_or(0.0);
        let high = warped().reduce(f64::max).unwrap_or(0.0);
        let least_span = match self.ticks {
            Ticks::Bytes => 0.65,
            // A narrower span would blow noise up to fill the plot.
            _ if self.log => 0.15,
            _ if low == high => (0.2 * low.abs()).max(1.0),
            _ => 1e-4 * high.abs(),
        };
        let is_sparse = matches!(&self.ticks, Ticks::Given(ticks) if ticks.len() < 4);
        let padding = if is_sparse { 1.5 } else { 1.11 };
        let (middle, half) = (low.midpoint(high), padding * (high - low).max(least_span) / 2.0);
        let inwards = (pixels.1 - pixels.0).signum();
        let mut scale = Scale {
            log: self.log,
            domain: (middle - half, middle + half),
            pixels: (pixels.0 + if has_zero { inwards * ZERO_ROOM } else { 0.0 }, pixels.1),
            zero: has_zero.then_some(pixels.0 + inwards * ZERO_ROOM / 3.0),
            ticks: Vec::new(),
        };
        if warped().next().is_some() {
            scale.ticks = self.ticks_on(&scale, low < 0.0, room);
        }
        if let Some(zero) = scale.zero {
            scale
                .ticks
                .retain(|(at, label)| (at - zero).abs() >= room(label).midpoint(room(self.zero)));
            scale.ticks.insert(0, (zero, self.zero.to_owned()));
        }
        scale
    }

    /// The densest set of ticks that loses none to crowding.
    fn ticks_on(&self, scale: &Scale, signed: bool, room: fn(&str) -> f64) -> Vec<(f64, String)> {
        let unwarp = |value: f64| if self.log { 10f64.powf(value) } else { value };
        let (low, high) = (unwarp(scale.domain.0), unwarp(scale.domain.1));
        let label = |sets: Vec<Vec<f64>>, show: fn(f64) -> String| -> Vec<Vec<(f64, String)>> {
            let wanted = |value: &f64| (low..=high).contains(value) && (signed || *value >= 0.0);
            let each =
                |set: Vec<f64>| set.into_iter().filter(wanted).map(|v| (v, show(v))).collect();
            sets.into_iter().map(each).collect()
        };
        let sets = match &self.ticks {
            Ticks::Given(ticks) => {
                vec![ticks.iter().filter(|tick| (low..=high).contains(&tick.0)).cloned().collect()]
            }
            Ticks::Bytes => label(powers_of_two(), binary),
            Ticks::Decimal if self.log && high > 2.5 * low => label(decades(low, high), decimal),
            Ticks::Decimal => label(even_steps(low, high), decimal),
        };
        let mut kept: Vec<(f64, String)> = Vec::new();
        for set in sets {
            let offered = set.len();
            kept.clear();
            for (value, label) in set {
                let at = scale.at(value);
                let is_clear = |(last, text): &(f64, String)| {
                    (at - last).abs() >= room(text).midpoint(room(&label))
                };
                if kept.last().is_none_or(is_clear) {
                    kept.push((at, label));
                }
            }
            if kept.len() == offered {
                break;
            }
        }
        kept
    }
}

/// An axis laid on pixels.
#[derive(Debug, Clone)]
pub(super) struct Scale {
    log: bool,
    /// In logarithms on a log axis.
    domain: (f64, f64),
    pixels: (f64, f64),
    /// Where a log axis puts 0, beyond a break.
    zero: Option<f64>,
    /// Each label, with its pixel position.
    pub(super) ticks: Vec<(f64, String)>,
}

impl Scale {
    pub(super) fn at(&self, value: f64) -> f64 {
        if let Some(zero) = self.zero.filter(|_| value <= 0.0) {
            return zero;
        }
        let warped = if self.log { value.log10() } else { value };
        let share = (warped - self.domain.0) / (self.domain.1 - self.domain.0);
        self.pixels.0 + share.clamp(0.0, 1.0) * (self.pixels.1 - self.pixels.0)
    }

    /// Where the axis breaks, between 0 and the rest.
    pub(super) fn break_at(&self) -> Option<f64> {
        self.zero.map(|zero| zero.midpoint(self.pixels.0))
    }
}

/// Multiples of 1, 2 and 5 times a power of ten, densest first.
fn even_steps(low: f64, high: f64) -> Vec<Vec<f64>> {
    let range = RangedCoordf64::from(low..high);
    // plotters adds up its steps, and so can just miss 0.
    let snap = |value: f64| if value.abs() < 1e-9 * (high - low) { 0.0 } else { value };
    (2..=12_usize)
        .rev()
        .map(|most| range.key_points(most).into_iter().map(snap).collect())
        .collect()
}

/// Round values in each decade, then in every second or later one, densest first.
fn decades(low: f64, high: f64) -> Vec<Vec<f64>> {
    let within: [&[f64]; 4] = [
        &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0],
        &[1.0, 2.0, 3.0, 5.0],
        &[1.0, 2.0, 5.0],
        &[1.0, 3.0],
    ];
    let set = |(steps, stride): (&[f64], i32)| {
        let powers = (low.log10().floor() as i32..=high.log10() as i32).filter(|p| p % stride == 0);
        powers.flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power))).collect()
    };
    let sparse = [1, 2, 3, 6].map(|stride| (&[1.0][..], stride));
    within.map(|steps| (steps, 1)).into_iter().chain(sparse).map(set).collect()
}

fn powers_of_two() -> Vec<Vec<f64>> {
    let set = |stride| (0..64).step_by(stride).map(|power| 2f64.powi(power)).collect();
    [1, 2, 3, 5, 10].map(set).into()
}

fn binary(value: f64) -> String {
    units::bytes(value as u64).replace(".00 ", " ").replace(".0 ", " ")
}

/// The shortest spelling, without the error that stepping leaves in the last digits.
fn decimal(value: f64) -> String {
    let clean = format!("{value:.9e}").parse().unwrap_or(value) + 0.0;
    match clean.abs() {
        0.0 => "0".to_owned(),
        ..1e-5 | 1e7.. => format!("{clean:e}"),
        1000.0.. if clean.fract() == 0.0 => units::number(clean),
        _ => clean.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
        let scale = axis.scale(values, (0.0, 400.0), |_| 60.0);
        scale.ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Axis::linear(""), &[0.1, 0.5]), ["0.1", "0.2", "0.3", "0.4", "0.5"]);
        assert_eq!(labels(Axis::linear(""), &[0.0]), ["0", "0.2", "0.4"]);
        assert_eq!(labels(Axis::log(""), &[0.1, 2e3]), ["0.1", "1", "10", "100", "1,000"]);
        assert_eq!(labels(Axis::bytes(""), &[512.0, 2048.0]), ["512 B", "1 KiB", "2 KiB"]);
    }

    #[test]
    fn a_log_axis_keeps_zero_apart() {
        let scale = Axis::bytes("").scale(&[0.0, 4096.0, 1e9], (0.0, 400.0), |_| 60.0);
        assert_eq!(scale.ticks[0], (scale.at(0.0), "0".to_owned()));
        assert!((scale.at(0.0)..scale.at(4096.0)).contains(&scale.break_at().unwrap()));
        assert_eq!(labels(Axis::bytes(""), &[0.0]), ["0"]);
        assert_eq!(labels(Axis::excess(""), &[-0.2, 0.01, 1.0])[0], "≤ 0");
    }

    #[test]
    fn one_value_still_gets_a_scale() {
        for axis in [Axis::linear(""), Axis::log(""), Axis::bytes("")] {
            assert!(labels(axis, &[3000.0]).len() >= 2);
        }
    }
}
