//! A page's tables as LaTeX, one file each, and a document that shows them all.

use super::{Block, Group, Page, Table};
use crate::reading::chart::file_stem;
use crate::reading::markup::{Align, latex};

/// A longer table would not fit a float, and breaks across pages instead.
const MOST_FLOATING_ROWS: usize = 40;
/// A column with a longer text wraps.
const WIDEST_CELL: usize = 40;

/// The paper is wide enough for any table, as this is for looking them over.
const PREAMBLE: &str = "\\documentclass{article}\n\\usepackage{array,longtable}\n\
    \\usepackage[paperwidth=60cm,paperheight=42cm,margin=1cm]{geometry}\n\
    \\setlength{\\parindent}{0pt}\n\\begin{document}\n";

/// Each file's stem and text. A table is named after its heading and its corpus.
pub(super) fn render(page: &Page) -> Vec<(String, String)> {
    let mut files: Vec<(String, String)> = Vec::new();
    let mut index = format!("{PREAMBLE}\\section*{{{}}}\n", latex(&page.title));
    let mut heading: &str = "";
    // The corpus of each open group.
    let mut groups: Vec<Option<&str>> = Vec::new();
    for block in &page.blocks {
        let (title, text) = match block {
            Block::Table(content) => (heading, table(content)),
            _ => {
                match block {
                    Block::Section(title) | Block::Heading(title) => heading = title,
                    Block::Lead(..) => heading = "Verdict",
                    Block::Open(Group::Fold { title, .. }) => {
                        heading = title;
                        groups.push(None);
                    }
                    Block::Open(Group::Pane { corpus, .. }) => groups.push(Some(corpus)),
                    Block::Open(_) => groups.push(None),
                    Block::Close => drop(groups.pop()),
                    _ => {}
                }
                continue;
            }
        };
        let (name, corpus) = (slug(title), groups.iter().flatten().copied());
        let base = file_stem(&[&*name].into_iter().chain(corpus).collect::<Vec<_>>());
        let (mut stem, mut copies) = (base.clone(), 1);
        while files.iter().any(|file| file.0 == stem) {
            copies += 1;
            stem = format!("{base}-{copies}");
        }
        index += &format!("\\subsection*{{{}.tex}}\n\\input{{{stem}.tex}}\n", latex(&stem));
        files.push((stem, text));
    }
    files.push(("all-tables".to_owned(), index + "\\end{document}\n"));
    files
}

/// A heading's words, up to any count in brackets.
fn slug(heading: &str) -> String {
    let words = heading.split('(').next().unwrap_or_default().replace('\'', "").to_lowercase();
    let is_word = |word: &&str| word.starts_with(|c: char| c.is_ascii_alphabetic());
    words.split_whitespace().filter(is_word).collect::<Vec<_>>().join("-")
}

fn table(table: &Table) -> String {
    let cells = |at: usize| table.rows.iter().chain(&table.footer).map(move |row| &row[at]);
    let used: Vec<usize> =
        (0..table.columns.len()).filter(|&at| cells(at).any(|cell| !cell.is_empty())).collect();
    let format = |&at: &usize| match table.columns[at].1 {
        Align::Right => "r",
        Align::Left if cells(at).all(|cell| cell.chars().count() <= WIDEST_CELL) => "l",
        Align::Left => ">{\\raggedright\\arraybackslash}p{18em}",
    };
    let line = |cell: &dyn Fn(usize) -> String| {
        used.iter().map(|&at| cell(at)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
    };
    let part = |rows: &[Vec<String>]| {
        let lines: String = rows.iter().map(|row| line(&|at| latex(&row[at]))).collect();
        if rows.is_empty() { lines } else { lines + "\\hline\n" }
    };
    let is_long = table.rows.len() > MOST_FLOATING_ROWS;
    let (kind, head) = if is_long { ("longtable", "\\endhead\n") } else { ("tabular", "") };
    format!(
        "% Needs \\usepackage{{array,longtable}}\n\\begin{{{kind}}}{{{}}}\n\\hline\n{}\\hline\n\
         {head}{}{}\\end{{{kind}}}\n",
        used.iter().map(format).collect::<String>(),
        line(&|at| latex(&table.columns[at].0)),
        part(&table.rows),
        part(&table.footer),
    )
}
