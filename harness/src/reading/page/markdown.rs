//! A page as Markdown, for a repository or a pull request. Charts are links into `charts/`.

use super::{Block, Group, Page, Table};
use crate::reading::markup::{markdown, markdown_line, markdown_table};
use crate::units;

/// Nobody can sort a Markdown table, so a longer one than this shows only its start.
const MOST_ROWS: usize = 200;
const ROWS_OF_A_LONG_TABLE: usize = 20;

pub(super) fn render(page: &Page, name: &str) -> String {
    let mut out = format!("# {}\n", markdown(&page.title));
    // Whether each open group has a heading.
    let mut groups: Vec<bool> = Vec::new();
    for block in &page.blocks {
        let depth = groups.iter().filter(|&&has_heading| has_heading).count();
        let heading = |title| format!("{} {}\n", "#".repeat(3 + depth), markdown(title));
        let list = |prefix: &str, lines: &[String]| -> String {
            lines.iter().map(|line| format!("{prefix} {}\n", markdown_line(line))).collect()
        };
        let text = match block {
            Block::Section(title) => format!("## {}\n", markdown(title)),
            Block::Heading(title) => heading(title),
            Block::Lead(answer, rest) => {
                format!("**{}** {}", markdown(answer), markdown(rest)).trim_end().to_owned() + "\n"
            }
            Block::Text(text) => markdown_line(text) + "\n",
            Block::Notes(lines) => list("-", lines),
            Block::Warnings(lines) => list("> -", lines),
            Block::Table(content) => table(content, name),
            Block::Shaded(_) => format!("The shaded text is in {name}.html.\n"),
            Block::Chart(index) => {
                let chart = &page.charts[*index];
                format!("![{}](charts/{}.svg)\n", markdown(chart.figure.title()), chart.stem)
            }
            Block::Setups(_) => continue,
            Block::Open(Group::Fold { title, .. } | Group::Pane { title: Some(title), .. }) => {
                groups.push(true);
                heading(title)
            }
            Block::Open(_) => {
                groups.push(false);
                continue;
            }
            Block::Close => {
                groups.pop();
                continue;
            }
        };
        out.extend(["\n", &text]);
    }
    out
}

fn table(table: &Table, name: &str) -> String {
    let all = table.rows.len();
    let shown = if all > MOST_ROWS { ROWS_OF_A_LONG_TABLE } else { all };
    let mut out =
        markdown_table(&table.headings(), &[&table.rows[..shown], &table.footer].concat());
    if shown < all {
        let all = units::count(all, "row");
        out += &format!("\nThese are the first {shown} of {all}; {name}.html has them all.\n");
    }
    out
}
