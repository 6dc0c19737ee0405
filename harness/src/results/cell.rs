//! Single CSV cells, as we write them and as a spreadsheet hands them back.

use std::borrow::Cow;

const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\n'];

/// Whether a spreadsheet would evaluate `text`, or it looks like text that we guarded.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(FORMULA_STARTS)
}

/// Puts `'` before text that a spreadsheet would run as a formula.
pub(super) fn guard(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// The inverse of [`guard`].
pub(super) fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

/// Reads a whole number that may have gained digit groups or a fraction of zeros.
pub(super) fn whole(cell: &str) -> Result<u64, &'static str> {
    const SEPARATORS: [char; 7] = [',', '.', ' ', '\'', '\u{2019}', '\u{a0}', '\u{202f}'];
    if let Ok(number) = cell.parse() {
        return Ok(number);
    }
    if cell.to_ascii_lowercase().contains("e+") {
        return Err("has lost digits to scientific notation; save the column as plain numbers");
    }
    let mut digits = cell;
    if let Some(at) = cell.rfind(['.', ',']) {
        let (before, mark, after) = (&cell[..at], &cell[at..=at], &cell[at + 1..]);
        if after.bytes().all(|digit| digit == b'0') && !before.contains(mark) {
            if after.len() == 3 && before.len() <= 3 && before != "0" {
                return Err("could be thousands or a fraction; save it without separators");
            }
            digits = before;
        }
    }
    let groups: Vec<&str> = digits.split(SEPARATORS).collect();
    let grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let number = groups.concat().parse().ok().filter(|_| grouped || groups.len() == 1);
    number.ok_or("is not a whole number")
}

/// Reads a small real number with a decimal point or comma.
pub(super) fn real(cell: &str) -> Result<f64, &'static str> {
    let number = cell.replace(',', ".").parse::<f64>().ok();
    number.filter(|number| number.is_finite()).ok_or("is not a number")
}

/// Reads a switch, which a spreadsheet saves in its own language.
pub(super) fn flag(cell: &str) -> Result<bool, &'static str> {
    const TRUE: &str = "true 1 wahr vrai verdadero verdadeiro vero waar sant sann sand tosi \
        prawda pravda igaz doğru истина";
    const FALSE: &str = "false 0 falsch faux falso onwaar falskt usann falsk epätosi fałsz \
        nepravda hamis yanlış yanliş ложь";
    let cell = cell.to_lowercase();
    let is_in = |words: &str| words.split(' ').any(|word| word == cell);
    if is_in(TRUE) || is_in(FALSE) { Ok(is_in(TRUE)) } else { Err("is neither true nor false") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded_and_come_back_unchanged() {
        for text in ["=1+1", "-rf", "'=1+1", "''@x", " =x", "'plain", "plain", ""] {
            assert!(!guard(text).trim_start().starts_with(FORMULA_STARTS), "{text}");
            assert_eq!(unguard(&guard(text)), text);
        }
        assert_eq!(guard("'plain"), "'plain");
    }

    #[test]
    fn whole_numbers_survive_formatting() {
        for cell in ["1234000", "1,234,000", "1.234.000", "1 234 000", "1.234.000,00", "1234000.0"]
        {
            assert_eq!(whole(cell), Ok(1_234_000), "{cell}");
        }
        assert_eq!(whole("1.234"), Ok(1234));
    }

    #[test]
    fn doubtful_numbers_are_refused() {
        for cell in ["1.000", "12,000", "1.23457E+11", "12.5", "0.125", "-3", "1234.567", "x"] {
            assert!(whole(cell).is_err(), "{cell}");
        }
    }
}
