//! Keeps users' text as text in HTML, XML and Markdown.

use crate::text::printable;

/// For HTML or XML, between tags or in a quoted attribute. Control characters are spelt out.
pub(crate) fn xml(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            _ => out.push(c),
        }
    }
    out
}

/// For Markdown, in a table cell or a line that [`markdown_line`] does not have to guard.
pub(crate) fn markdown(text: &str) -> String {
    let chars: Vec<char> = printable(text).chars().collect();
    let mut out = String::with_capacity(text.len());
    for (at, &c) in chars.iter().enumerate() {
        let (before, after) = (&chars[..at], &chars[at + 1..]);
        let in_word =
            [before.last(), after.first()].map(|c| c.is_some_and(|c| c.is_alphanumeric()));
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '_' if in_word == [true, true] => out.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' | '@' => {
                out.extend(['\\', c])
            }
            // GitHub makes links of bare addresses.
            ':' if after.starts_with(&['/', '/']) => out.extend(['\\', c]),
            '.' if before.ends_with(&['w'; 3]) => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}

/// Like [`markdown`], for text that begins a line, where it could open a list or a code block.
pub(crate) fn markdown_line(text: &str) -> String {
    let mut line = markdown(text).trim_start().to_owned();
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    match line.as_bytes()[digits..] {
        [b'-' | b'+' | b'=', ..] if digits == 0 => line.insert(0, '\\'),
        [b'.' | b')'] | [b'.' | b')', b' ', ..] if digits > 0 => line.insert(digits, '\\'),
        _ => {}
    }
    line
}

/// The side of its column that a cell keeps to: text left, numbers right.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// A Markdown table. Headings and cells are plain text, and are escaped here.
pub(crate) fn markdown_table(columns: &[(&str, Align)], rows: &[Vec<String>]) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let rule = |align| if align == Align::Left { "---" } else { "--:" };
    let mut out = line(columns.iter().map(|(heading, _)| markdown(heading)).collect());
    out += &line(columns.iter().map(|&(_, align)| rule(align).to_owned()).collect());
    out.extend(rows.iter().map(|row| line(row.iter().map(|cell| markdown(cell)).collect())));
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_and_quotes_become_entities() {
        assert_eq!(xml("<a b='c'>&\"\n\0"), "&lt;a b=&#39;c&#39;&gt;&amp;&quot;\\n\\u{0}");
    }

    #[test]
    fn markdown_gains_no_emphasis_link_or_tag() {
        assert_eq!(markdown("*a* _b_ max_order"), r"\*a\* \_b\_ max_order");
        assert_eq!(markdown("![a](b) <i>"), r"!\[a\](b) &lt;i&gt;");
        assert_eq!(markdown("http://www.a.b"), r"http\://www\.a.b");
    }

    #[test]
    fn a_line_opens_no_list() {
        assert_eq!(markdown_line("    - a"), r"\- a");
        assert_eq!(markdown_line("12. a"), r"12\. a");
        assert_eq!(markdown_line("12.5 MB"), "12.5 MB");
    }

    #[test]
    fn a_cell_stays_in_its_column() {
        let columns = [("name", Align::Left), ("n", Align::Right)];
        let table = markdown_table(&columns, &[vec!["a|b\\|\nc".into(), "1".into()]]);
        assert_eq!(table, "| name | n |\n| --- | --: |\n| a\\|b\\\\\\|\\\\nc | 1 |\n");
    }
}
