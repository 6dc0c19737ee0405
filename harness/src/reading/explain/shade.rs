//! The text itself, shaded by what each byte costs.

use super::subject::Model;
use crate::reading::page::{Block, Page, Stretch};
use crate::units::grouped;

/// Bytes shown. Each may become an element of the page.
const WINDOW: usize = 16 << 10;

/// The bits for a byte at which each deeper shade begins.
const DIFFERENCE_STEPS: [f64; 4] = [0.5, 1.5, 3.0, 6.0];
const COST_STEPS: [f64; 4] = [1.0, 2.0, 4.0, 8.0];

/// Shows the difference between the first two models, and then each model's own costs.
pub(super) fn show(page: &mut Page, input: &[u8], from: usize, models: &[Model<'_>]) {
    let mut to = input.len().min(from + WINDOW);
    to += usize::from(input[to - 1..].starts_with(b"\r\n"));
    page.push(Block::Section("Byte by byte".into()));
    if to - from < input.len() {
        let [from, last, all] = [from, to - 1, input.len()].map(|n| grouped(n as u64));
        page.text(format!("These are bytes {from} to {last} of {all}. --from moves the window."));
    }
    page.text("¶ is a line end, LF or CRLF, and → is a tab. Other bytes that are not text are in hexadecimal.");
    let deeper = |steps: [f64; 4]| {
        format!("deeper at {}, {}, {} and {} bits", steps[0], steps[1], steps[2], steps[3])
    };
    if let [first, second, ..] = models {
        let (a, b, deeper) = (first.label, second.label, deeper(DIFFERENCE_STEPS));
        page.text(format!(
            "Orange where {a} is cheaper and blue where {b} is, {deeper} for a byte."
        ));
        let saved = |at: usize| second.costs[at] - first.costs[at];
        page.push(Block::Shaded(stretches(&input[..to], from, saved, DIFFERENCE_STEPS)));
    }
    for model in models {
        page.fold(format!("Costs under {}", model.label), models.len() == 1, |page| {
            page.text(format!("The shade is {} for a byte.", deeper(COST_STEPS)));
            page.push(Block::Shaded(stretches(
                &input[..to],
                from,
                |at| model.costs[at],
                COST_STEPS,
            )));
        });
    }
}

/// Cuts `input[from..]` into runs of one shade. A character takes the mean of its bytes.
fn stretches(
    input: &[u8],
    from: usize,
    bits: impl Fn(usize) -> f64,
    steps: [f64; 4],
) -> Vec<Stretch> {
    let mut runs: Vec<(Stretch, usize, f64)> = Vec::new();
    let mut at = from;
    for (text, length) in characters(&input[from..]) {
        let sum: f64 = (at..at + length).map(&bits).sum();
        let depth = steps.partition_point(|&step| step <= sum.abs() / length as f64) as i8;
        let shade = if sum < 0.0 { -depth } else { depth };
        match runs.last_mut() {
            Some((run, _, total)) if run.shade == shade => {
                run.text += &text;
                *total += sum;
            }
            _ => runs.push((Stretch { text, shade, tip: String::new() }, at, sum)),
        }
        at += length;
    }
    let finish = |(run, start, bits): (Stretch, usize, f64)| Stretch {
        tip: format!("{:.1} bits at byte {start}", bits.abs()),
        ..run
    };
    runs.into_iter().map(finish).collect()
}

/// Each character as it is shown, and its length. Bytes that are not text appear in hexadecimal.
fn characters(bytes: &[u8]) -> impl Iterator<Item = (String, usize)> {
    let hex = |byte: u8| (format!("\\x{byte:02x}"), 1);
    let character = move |(text, at, c): (&str, usize, char)| match c {
        // A line end has a cost, so it needs something to shade.
        '\r' if text[at..].starts_with("\r\n") => Some(("¶\n".to_owned(), 2)),
        '\n' if text[..at].ends_with('\r') => None,
        '\n' => Some(("¶\n".to_owned(), 1)),
        '\t' => Some(("→   ".to_owned(), 1)),
        _ if c.is_ascii_control() => Some(hex(c as u8)),
        _ => Some((c.to_string(), c.len_utf8())),
    };
    bytes.utf8_chunks().flat_map(move |chunk| {
        let text: &str = chunk.valid();
        let valid = text.char_indices().filter_map(move |(at, c)| character((text, at, c)));
        valid.chain(chunk.invalid().iter().copied().map(hex))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shades_follow_bytes_through_wide_and_invalid_characters() {
        let bits = [9.0, 0.0, 0.2, -2.0, -2.0, 7.0, 0.1];
        let found = stretches(b"xab\xc3\xa9\xff\n", 1, |at| bits[at], DIFFERENCE_STEPS);
        let found: Vec<_> =
            found.iter().map(|s| (s.text.as_str(), s.shade, s.tip.as_str())).collect();
        let expected = [
            ("ab", 0, "0.2 bits at byte 1"),
            ("é", -2, "4.0 bits at byte 3"),
            ("\\xff", 4, "7.0 bits at byte 5"),
            ("¶\n", 0, "0.1 bits at byte 6"),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn crlf_is_one_line_end_with_the_cost_of_both_bytes() {
        let bits = [9.0, 5.0, 1.0, 9.0, 0.0];
        let found = stretches(b"\r\r\n\na", 0, |at| bits[at], COST_STEPS);
        let found: Vec<_> = found.iter().map(|s| (s.text.as_str(), s.tip.as_str())).collect();
        let expected = [
            ("\\x0d", "9.0 bits at byte 0"),
            ("¶\n", "6.0 bits at byte 1"),
            ("¶\n", "9.0 bits at byte 3"),
            ("a", "0.0 bits at byte 4"),
        ];
        assert_eq!(found, expected);
    }
}
