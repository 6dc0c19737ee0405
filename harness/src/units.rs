//! Figures for people. Exact values belong in the CSV files.

/// What stands for a figure that was not measured. It is never 0.
pub(crate) const UNKNOWN: &str = "–";

/// `show` of a known value, or [`UNKNOWN`].
pub(crate) fn or_unknown<T>(value: Option<T>, show: impl FnOnce(T) -> String) -> String {
    value.map_or_else(|| UNKNOWN.to_owned(), show)
}

/// A whole number in groups of three: `1,234,567`.
pub(crate) fn grouped(n: u64) -> String {
    let mut digits = n.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `1 file`, `2,000 files`.
pub(crate) fn count(n: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(n as u64), if n == 1 { "" } else { "s" })
}

/// Three significant digits, or all the whole ones: `0.0123`, `12.3`, `1,234`.
pub(crate) fn number(value: f64) -> String {
    if value < 0.0 {
        return format!("-{}", number(-value));
    }
    if value == 0.0 || value >= 99.95 {
        return grouped(value.round() as u64);
    }
    let decimals = (1..12).find(|&d| value * 10f64.powi(d) >= 99.95).unwrap_or(12);
    format!("{value:.*}", decimals as usize)
}

/// Bits per byte: three decimals, or as many as it takes not to print 0.
pub(crate) fn bits(value: f64) -> String {
    if value > 0.0 && value < 0.01 { number(value) } else { format!("{value:.3}") }
}

/// `512 B`, `1.50 KiB`, `12.3 MiB`.
pub(crate) fn bytes(bytes: u64) -> String {
    scaled(bytes as f64, 1024.0, &["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"])
}

/// `850 ns`, `12.3 ms`, `4.20 s`.
pub(crate) fn duration(nanos: u64) -> String {
    scaled(nanos as f64, 1000.0, &["ns", "µs", "ms", "s"])
}

/// `12.3 MB/s`, where MB is a million input bytes.
pub(crate) fn speed(mb_s: f64) -> String {
    format!("{} MB/s", number(mb_s))
}

/// `1.2 M`, to go before `bit/s`.
pub(crate) fn rate(speed: f64) -> String {
    scaled(speed, 1000.0, &["", "k", "M", "G"]).replace(".00 ", " ").replace(".0 ", " ")
}

/// A fraction's size, without its sign: `41%`, `2.5%`, `0.003%`. Only zero prints as `0%`.
pub(crate) fn percent(fraction: f64) -> String {
    match 100.0 * fraction.abs() {
        0.0 => "0%".to_owned(),
        size @ ..0.095 => {
            let decimals = (2..20).find(|&d| size * 10f64.powi(d) >= 0.95).unwrap_or(20);
            format!("{size:.*}%", decimals as usize)
        }
        // Rounding must not turn "nearly all" into "all".
        size @ (..9.95 | 99.0..99.95) => format!("{size:.1}%"),
        99.95..100.0 => "99.9%".to_owned(),
        size => format!("{}%", grouped(size.round() as u64)),
    }
}

/// A relative change with its sign: `+2.5%`, `-41%`.
pub(crate) fn change(fraction: f64) -> String {
    let sign = if fraction > 0.0 {
        "+"
    } else if fraction < 0.0 {
        "-"
    } else {
        ""
    };
    format!("{sign}{}", percent(fraction))
}

/// `value` in the largest of `units` that leaves it at least 1. Each is `step` times the last.
pub(crate) fn scaled(value: f64, step: f64, units: &[&str]) -> String {
    let power = (1..units.len()).take_while(|&p| value >= 0.9995 * step.powi(p as i32)).count();
    match value / step.powi(power as i32) {
        whole if power == 0 && whole.fract() == 0.0 => format!("{whole} {}", units[0]),
        value => format!("{} {}", number(value), units[power]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits() {
        let shown = [0.0, 0.001234, 0.9996, 9.996, 12.34, 99.96, 1234.5, -2.0].map(number);
        assert_eq!(shown, ["0", "0.00123", "1.00", "10.0", "12.3", "100", "1,235", "-2.00"]);
        assert_eq!([999, 1000, 123_456_789].map(grouped), ["999", "1,000", "123,456,789"]);
    }

    #[test]
    fn units_change_where_rounding_would_reach_the_next() {
        assert_eq!([0, 1536, (1 << 20) - 1].map(bytes), ["0 B", "1.50 KiB", "1.00 MiB"]);
        assert_eq!(bytes(u64::MAX), "16.0 EiB");
        assert_eq!([850, 999_999, 72_000_000_000].map(duration), ["850 ns", "1.00 ms", "72.0 s"]);
    }

    #[test]
    fn rounding_makes_neither_none_nor_all() {
        let shown = [0.0, 3e-7, 0.025, 0.414, 0.9961, 0.99999, 12.0].map(percent);
        assert_eq!(shown, ["0%", "0.00003%", "2.5%", "41%", "99.6%", "99.9%", "1,200%"]);
        assert_eq!([0.025, -0.41, 0.0].map(change), ["+2.5%", "-41%", "0%"]);
        assert_eq!([0.0004, 2.0].map(bits), ["0.000400", "2.000"]);
    }
}
