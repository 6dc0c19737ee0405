//! Axes: plotters' linear and log coordinates, with as many round ticks as have room for labels.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::{IntoLogRange, LogCoord};

use super::mark::{ZOOM, length};
use crate::units;

/// Pixels set aside at the low end of a log axis for true zeros.
const ZERO_ROOM: f64 = 45.0;

/// Values with their labels, in rising order.
type Labels = Vec<(f64, String)>;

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
    Given(Labels),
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

    /// Fits `values` into `span` pixels. `room` is the length that a label needs.
    pub(super) fn scale(&self, values: &[f64], span: f64, room: fn(&str) -> f64) -> Scale {
        let has_zero = self.log && values.iter().any(|&value| value <= 0.0);
        let warp = |value: f64| if self.log { value.log10() } else { value };
        let unwarp = |value: f64| if self.log { 10f64.powf(value) } else { value };
        // plotters never finishes the ticks of a range that overflows.
        let most: f64 = if self.log { 100.0 } else { 1e100 };
        let finite = || values.iter().map(|&value| warp(value)).filter(|value| value.is_finite());
        let low = finite().reduce(f64::min).unwrap_or(0.0).clamp(-most, most);
        let high = finite().reduce(f64::max).unwrap_or(0.0).clamp(-most, most);
        let least_span = match self.ticks {
            Ticks::Bytes => 0.65,
            // A narrower span would blow noise up to fill the plot.
            _ if self.log => 0.15,
            _ if low == high => (0.2 * low.abs()).max(1.0),
            _ => (1e-4 * high.abs()).max(1e-9),
        };
        let is_sparse = matches!(&self.ticks, Ticks::Given(ticks) if ticks.len() < 4);
        // A short axis still has room for a marker at each end.
        let padding = if is_sparse { 1.5 } else { (1.0 + 24.0 / span).max(1.11) };
        let (middle, half) = (low.midpoint(high), padding * (high - low).max(least_span) / 2.0);
        let range = unwarp(middle - half)..unwarp(middle + half);
        let mut scale = Scale { log: self.log, range, has_zero, ticks: Vec::new() };
        let is_clear = |a: &(f64, String), b: &(f64, String)| {
            scale.offset(b.0, span) - scale.offset(a.0, span) >= room(&a.1).midpoint(room(&b.1))
        };
        let sets = finite().next().map(|_| self.tick_sets(&scale.range, low < 0.0));
        let mut ticks: Labels = Vec::new();
        // The densest set that loses none to crowding, unless that leaves too few to give a scale.
        for set in sets.unwrap_or_default() {
            if set.len() < 2 && ticks.len() >= 2 {
                break;
            }
            ticks.clone_from(&set);
            ticks.dedup_by(|next, last| !is_clear(last, next));
            if ticks.len() == set.len() {
                break;
            }
        }
        if has_zero {
            ticks.insert(0, (0.0, self.zero.to_owned()));
            ticks.dedup_by(|next, last| !is_clear(last, next));
        }
        scale.ticks = ticks;
        scale
    }

    /// Ways to label a range, densest first.
    fn tick_sets(&self, range: &Range<f64>, signed: bool) -> Vec<Labels> {
        let (low, high) = (range.start, range.end);
        let label = |sets: Vec<Vec<f64>>, show: fn(f64) -> String| -> Vec<Labels> {
            let wanted = |value: &f64| (low..=high).contains(value) && (signed || *value >= 0.0);
            let each =
                |set: Vec<f64>| set.into_iter().filter(wanted).map(|v| (v, show(v))).collect();
            sets.into_iter().map(each).collect()
        };
        match &self.ticks {
            Ticks::Given(ticks) => {
                vec![ticks.iter().filter(|tick| (low..=high).contains(&tick.0)).cloned().collect()]
            }
            Ticks::Bytes => label(powers_of_two(), binary),
            Ticks::Decimal if self.log && high > 2.5 * low => label(decades(low, high), decimal),
            Ticks::Decimal => label(even_steps(low, high), decimal),
        }
    }
}

/// A coordinate for plotters: its own, with our ticks, and with room for 0 beyond a break.
#[derive(Debug, Clone)]
pub(super) struct Scale {
    log: bool,
    range: Range<f64>,
    has_zero: bool,
    ticks: Labels,
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let gap: i32 = i32::from(self.has_zero) * (to - from).signum() * length(ZERO_ROOM) as i32;
        let within: f64 = value.max(self.range.start).min(self.range.end);
        match self.log {
            true if self.has_zero && *value <= 0.0 => from + gap / 3,
            true => LogCoord::from(self.range().log_scale()).map(&within, (from + gap, to)),
            false => RangedCoordf64::from(self.range()).map(&within, (from, to)),
        }
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let is_fine_grid: bool = hint.weight().allow_light_points();
        self.ticks.iter().filter(|_| !is_fine_grid).map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl Scale {
    /// Pixels from the low end of an axis that is `span` long.
    pub(super) fn offset(&self, value: f64, span: f64) -> f64 {
        f64::from(self.map(&value, (0, length(span) as i32))) / ZOOM
    }

    /// The offset at which the axis breaks, between 0 and the rest.
    pub(super) fn break_at(&self) -> Option<f64> {
        self.has_zero.then_some(ZERO_ROOM * 2.0 / 3.0)
    }

    pub(super) fn label(&self, tick: f64) -> &str {
        self.ticks.iter().find(|it| it.0 == tick).map_or("", |it| &it.1)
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
        let scale = axis.scale(values, 400.0, |_| 60.0);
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
        let scale = Axis::bytes("").scale(&[0.0, 4096.0, 1e9], 400.0, |_| 60.0);
        let [zero, least] = [0.0, 4096.0].map(|value| scale.offset(value, 400.0));
        assert_eq!(scale.label(0.0), "0");
        assert!((zero..least).contains(&scale.break_at().unwrap()));
        assert_eq!(labels(Axis::bytes(""), &[0.0]), ["0"]);
        assert_eq!(labels(Axis::excess(""), &[-0.2, 0.01, 1.0])[0], "≤ 0");
    }

    #[test]
    fn any_value_lands_on_the_axis() {
        let odd = [f64::MIN, -1.0, 0.0, 5e-324, 1e-20, 1.0, f64::MAX, f64::INFINITY, f64::NAN];
        for axis in [Axis::linear(""), Axis::log(""), Axis::bytes("")] {
            for pair in odd.iter().flat_map(|&a| odd.map(|b| [a, b])) {
                let scale = axis.scale(&pair, 400.0, |_| 60.0);
                let is_on = |&value: &f64| (0.0..=400.0).contains(&scale.offset(value, 400.0));
                assert!(pair.iter().all(is_on), "{pair:?}");
            }
        }
    }

    #[test]
    fn one_value_still_gets_a_scale() {
        for axis in [Axis::linear(""), Axis::log(""), Axis::bytes("")] {
            assert!(labels(axis, &[3000.0]).len() >= 2);
        }
        assert!(Axis::log("").scale(&[1.83, 2.04], 110.0, |_| 27.0).ticks.len() >= 2);
    }
}
