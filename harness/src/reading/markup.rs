//! Keeps users' text as text in HTML, XML, Markdown and LaTeX.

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

/// An accent's command, the letters that have it, and the same without it.
const ACCENTS: [(&str, &str, &str); 9] = [
    ("`", "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    ("'", "áćéíńóśúýźÁĆÉÍŃÓŚÚÝŹ", "aceinosuyzACEINOSUYZ"),
    ("^", "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    ("\"", "äëïöüÿÄËÏÖÜ", "aeiouyAEIOU"),
    ("~", "ãñõÃÑÕ", "anoANO"),
    ("c", "çşÇŞ", "csCS"),
    ("r", "åůÅŮ", "auAU"),
    ("v", "čěňřšžČĚŇŘŠŽ", "cenrszCENRSZ"),
    ("H", "őűŐŰ", "ouOU"),
];

const SYMBOLS: [(char, &str); 29] = [
    ('\\', r"\textbackslash{}"),
    ('~', r"\textasciitilde{}"),
    ('^', r"\textasciicircum{}"),
    ('<', r"\textless{}"),
    ('>', r"\textgreater{}"),
    ('|', r"\textbar{}"),
    ('"', r"\texttt{\char34}"),
    ('`', r"\`{}"),
    ('\'', "{'}"),
    // After the end of a row, these would be read as its arguments.
    ('[', "{[}"),
    ('*', "{*}"),
    ('±', r"$\pm$"),
    ('×', r"$\times$"),
    ('µ', r"$\mu$"),
    ('→', r"$\rightarrow$"),
    ('†', r"$\dagger$"),
    ('…', r"\ldots{}"),
    ('–', "{--}"),
    ('—', "{---}"),
    ('“', "{``}"),
    ('”', "{''}"),
    ('’', "{'}"),
    ('ß', r"\ss{}"),
    ('æ', r"\ae{}"),
    ('Æ', r"\AE{}"),
    ('ø', r"\o{}"),
    ('Ø', r"\O{}"),
    ('ł', r"\l{}"),
    ('Ł', r"\L{}"),
];

/// For LaTeX, in ASCII, so that any engine takes it. A character with no command is its code point.
pub(crate) fn latex(text: &str) -> String {
    /// A word may break after this many characters, so that it can fit a column.
    const LONGEST_WORD: usize = 24;
    let chars: Vec<char> = printable(text).chars().collect();
    let (mut out, mut word) = (String::with_capacity(text.len()), 0);
    for (at, &c) in chars.iter().enumerate() {
        let accented = |&(accent, with, plain): &(&str, &str, &str)| {
            let letter = plain.chars().nth(with.chars().position(|it| it == c)?)?;
            Some(format!("\\{accent}{{{letter}}}"))
        };
        let next = chars.get(at + 1);
        match (c, SYMBOLS.iter().find(|symbol| symbol.0 == c)) {
            (_, Some((_, command))) => out.push_str(command),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => out.extend(['\\', c]),
            ('-', _) if word == 0 && next.is_some_and(char::is_ascii_digit) => out.push_str("$-$"),
            ('-', _) if next == Some(&'-') => out.push_str("{-}"),
            _ if c.is_ascii() => out.push(c),
            _ => {
                let code_point = || format!("{{[}}U+{:04X}]", u32::from(c));
                out += &ACCENTS.iter().find_map(accented).unwrap_or_else(code_point);
            }
        }
        word = if c == ' ' { 0 } else { word + 1 };
        if word > 0 && word % LONGEST_WORD == 0 {
            out.push_str(r"\allowbreak{}");
        }
    }
    out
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
    fn latex_gains_no_command_and_is_ascii() {
        assert_eq!(
            latex(r"\input{a_b} 5% & $x^2$"),
            r"\textbackslash{}input\{a\_b\} 5\% \& \$x\textasciicircum{}2\$"
        );
        assert_eq!(latex("[1] --x -5 a-5"), "{[}1] {-}-x $-$5 a-5");
        assert_eq!(latex("Dvořák ±2× 文"), r"Dvo\v{r}\'{a}k $\pm$2$\times$ {[}U+6587]");
        assert!(ACCENTS.iter().all(|(_, with, plain)| with.chars().count() == plain.len()));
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
