//! A page as one HTML file, which loads nothing.

use super::{Block, Group, Page, Stretch, Table};
use crate::reading::markup::{Align, xml};
use crate::text::printable;

/// Rows of a table that are in the document at first. The rest wait as data, so that a table of
/// any length opens at once.
const FIRST_ROWS: usize = 100;

/// A shorter table is taken in at a glance, and gets no filter.
const FILTER_FROM: usize = 6;

/// A word of more characters, such as a long setup, may be broken to keep its table on the page.
const LONGEST_WORD: usize = 24;

/// Forbids every request, whatever the page may come to hold.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub(super) fn render(page: &Page, svgs: &[String]) -> String {
    let (title, style) = (xml(&page.title), include_str!("page.css").to_owned() + &labels(page));
    let mut out = format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{style}</style>\n\
         </head>\n<body>\n<header><h1>{title}</h1><nav>"
    );
    for (index, block) in page.blocks.iter().enumerate() {
        if let Block::Section(title) = block {
            out += &format!("<a href=\"#s{index}\">{}</a> ", xml(title));
        }
    }
    out += "</nav></header>\n<main>\n";
    let mut closers: Vec<&str> = Vec::new();
    for (index, block) in page.blocks.iter().enumerate() {
        out += &match block {
            Block::Section(title) => format!("<h2 id=\"s{index}\">{}</h2>", xml(title)),
            Block::Heading(title) => tag("h3", title),
            Block::Lead(answer, rest) => {
                format!("<p class=\"lead\"><strong>{}</strong> {}</p>", xml(answer), xml(rest))
            }
            Block::Text(text) => tag("p", text),
            Block::Notes(lines) => list("notes", lines),
            Block::Warnings(lines) => list("warnings", lines),
            Block::Table(content) => table(content),
            Block::Shaded(stretches) => {
                let text: String = stretches.iter().map(stretch).collect();
                format!("<pre class=\"shaded\">\n{text}</pre>")
            }
            Block::Chart(index) => format!(
                "<figure>{}<figcaption>charts/{}.svg and .png</figcaption></figure>",
                svgs[*index], page.charts[*index].stem
            ),
            // Without `<`, nothing can end the element.
            Block::Setups(data) => format!(
                "<script type=\"application/json\" class=\"setups\">{}</script>",
                data.to_string().replace('<', "\\u003c")
            ),
            Block::Open(group) => {
                let (opener, closer) = tags(group);
                closers.push(closer);
                opener
            }
            Block::Close => closers.pop().unwrap_or_default().to_owned(),
        };
        out.push('\n');
    }
    let has_setups = page.blocks.iter().any(|block| matches!(block, Block::Setups(_)));
    let more = if has_setups { include_str!("report.js") } else { "" };
    out + "</main>\n<script>\n" + include_str!("page.js") + more + "</script>\n</body>\n</html>\n"
}

fn tags(group: &Group) -> (String, &'static str) {
    match group {
        Group::Fold { title, open } => {
            let open = if *open { " open" } else { "" };
            (format!("<details{open}>{}", tag("summary", title)), "</details>")
        }
        Group::Pane { corpus, title: Some(title) } => {
            let summary = tag("summary", title);
            (format!("<details data-corpus=\"{}\">{summary}", xml(corpus)), "</details>")
        }
        Group::Pane { corpus, .. } => (format!("<div data-corpus=\"{}\">", xml(corpus)), "</div>"),
        Group::Row => ("<div class=\"row\">".to_owned(), "</div>"),
        Group::Column => ("<div>".to_owned(), "</div>"),
    }
}

/// On a phone each cell shows its heading, which its table holds in a custom property.
fn labels(page: &Page) -> String {
    let columns = |block: &Block| if let Block::Table(it) = block { it.columns.len() } else { 0 };
    let rule = |n: usize| format!("td:nth-child({n}) {{ --label: var(--h{n}); }}\n");
    (1..=page.blocks.iter().map(columns).max().unwrap_or(0)).map(rule).collect()
}

fn css_string(text: &str) -> String {
    let escape = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | ' ' | '/' => c.to_string(),
        _ => format!("\\{:x} ", u32::from(c)),
    };
    format!("'{}'", printable(text).chars().map(escape).collect::<String>())
}

fn tag(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", xml(text))
}

fn list(class: &str, lines: &[String]) -> String {
    let items: String = lines.iter().map(|line| tag("li", line)).collect();
    format!("<ul class=\"{class}\">{items}</ul>")
}

fn stretch(stretch: &Stretch) -> String {
    let lines: Vec<String> = stretch.text.split('\n').map(xml).collect();
    let (shade, tip) = (stretch.shade, xml(&stretch.tip));
    format!("<span class=\"s{shade}\" title=\"{tip}\">{}</span>", lines.join("\n"))
}

fn table(table: &Table) -> String {
    let is_long = |text: &str| text.split(' ').any(|word| word.len() > LONGEST_WORD);
    let class = |(at, (_, align)): (usize, &(String, Align))| match align {
        Align::Right => " class=\"n\"",
        Align::Left if table.rows.iter().any(|row| is_long(&row[at])) => " class=\"long\"",
        Align::Left => "",
    };
    let classes: Vec<&str> = table.columns.iter().enumerate().map(class).collect();
    let row = |is_standout: bool, cells: &Vec<String>| {
        let cell = |(text, class): (&String, &&str)| format!("<td{class}>{}</td>", xml(text));
        let cells: String = cells.iter().zip(&classes).map(cell).collect();
        format!("<tr{}>{cells}</tr>\n", if is_standout { " class=\"own\"" } else { "" })
    };
    let body_row = |(at, cells)| row(table.standouts.binary_search(&at).is_ok(), cells);
    let label = |(n, (text, _)): (usize, &(String, Align))| format!("--h{n}:{};", css_string(text));
    let heading = |((text, _), class): (&(String, Align), &&str)| {
        let menu = if table.menus.contains(&text.as_str()) { " data-menu" } else { "" };
        let long = if is_long(text) { " data-long" } else { "" };
        format!("<th scope=\"col\"{class}{menu}{long}>{}</th>", xml(text))
    };
    let (first, rest) = table.rows.split_at(table.rows.len().min(FIRST_ROWS));
    let mut out = format!(
        "<div class=\"table\"{}><div class=\"scroll\"><table style=\"{}\"><thead><tr>{}</tr></thead>\n\
         <tbody>{}</tbody><tfoot>{}</tfoot></table></div>",
        if table.rows.len() >= FILTER_FROM { " data-filter" } else { "" },
        (1..).zip(&table.columns).map(label).collect::<String>(),
        table.columns.iter().zip(&classes).map(heading).collect::<String>(),
        first.iter().enumerate().map(body_row).collect::<String>(),
        table.footer.iter().map(|cells| row(false, cells)).collect::<String>(),
    );
    if !rest.is_empty() {
        out += &format!("<noscript>{} more rows need JavaScript.</noscript>", rest.len());
        // Printable text holds no tab or line feed, and without `<` nothing can end the element.
        out += "<script type=\"text/tab-separated-values\">";
        for cells in rest {
            for (index, cell) in cells.iter().enumerate() {
                out.extend((index > 0).then_some('\t'));
                out += &printable(cell).replace('&', "&amp;").replace('<', "&lt;");
            }
            out.push('\n');
        }
        out += "</script>";
    }
    out + "</div>"
}
