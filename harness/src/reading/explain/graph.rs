//! The DAWG of a short input, as a table and in Graphviz's DOT.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use codecs::inspect::{self, Node};

use super::quoted;
use crate::reading::page::{Block, Page, Table};
use crate::text::{self, shown};
use crate::units::count;

/// The longest input whose graph is drawn. Past it, no layout can be read.
const MAX_DRAWN: usize = 256;

/// A node shows no more than the end of its string.
const MAX_LABEL: usize = 12;

const HEADER: &str = "// Drawn by harness explain. Dashed arrows are suffix links.\n";

fn longest<'a>(node: &Node, input: &'a [u8]) -> &'a [u8] {
    &input[node.first_end - node.length..node.first_end]
}

pub(super) fn describe(page: &mut Page, input: &[u8]) {
    if input.len() > MAX_DRAWN {
        return;
    }
    let nodes = inspect::graph(input);
    let row = |(index, node): (usize, &Node)| {
        let edges: Vec<_> =
            node.edges.iter().map(|&(byte, to)| format!("{} → {to}", quoted(&[byte]))).collect();
        let link = node.link.map_or(String::new(), |link| link.to_string());
        vec![index.to_string(), quoted(longest(node, input)), link, edges.join(", ")]
    };
    let edges = count(nodes.iter().map(|node| node.edges.len()).sum(), "edge");
    page.push(Block::Section("The DAWG".into()));
    page.text(format!(
        "{} and {edges}. To draw them: dot -Tsvg -O dawg.dot",
        count(nodes.len(), "node")
    ));
    let headings = [">Node", "Longest string", ">Suffix link", "Edges"];
    page.push(Block::Table(Table::new(&headings, nodes.iter().enumerate().map(row))));
}

/// Writes `dawg.dot`, or for a long input removes one left from another. Returns what to print.
pub(super) fn write_dot(input: &[u8], out: &Path) -> Result<String> {
    let path = out.join("dawg.dot");
    if input.len() <= MAX_DRAWN {
        fs::write(&path, dot(input)).with_context(|| format!("cannot write {}", shown(&path)))?;
        return Ok(format!("\nDAWG: {}\n", shown(&path)));
    }
    if text::read(&path, 1 << 20).is_ok_and(|old| old.starts_with(HEADER)) {
        fs::remove_file(&path).with_context(|| format!("cannot remove {}", shown(&path)))?;
    }
    Ok(format!("\nThe DAWG is drawn only for an input of up to {MAX_DRAWN} bytes.\n"))
}

fn dot(input: &[u8]) -> String {
    let mut out =
        format!("{HEADER}digraph dawg {{\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    for (index, node) in inspect::graph(input).iter().enumerate() {
        let string = longest(node, input);
        let name = match string.len().checked_sub(MAX_LABEL) {
            _ if string.is_empty() => "ε".to_owned(),
            Some(cut @ 1..) => format!("…{}", label(&string[cut..])),
            _ => label(string),
        };
        out += &format!("  {index} [label=\"{name}\"];\n");
        for &(byte, to) in &node.edges {
            out += &format!("  {index} -> {to} [label=\"{}\"];\n", label(&[byte]));
        }
        if let Some(link) = node.link {
            out += &format!(
                "  {index} -> {link} [style=dashed, color=\"#d55e00\", constraint=false];\n"
            );
        }
    }
    out + "}\n"
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn label(bytes: &[u8]) -> String {
    let spell = |&byte: &u8| match byte {
        b' ' => "␣".to_owned(),
        b'"' => "\\\"".to_owned(),
        b'\'' => "'".to_owned(),
        b'&' => "&amp;".to_owned(),
        _ => byte.escape_ascii().to_string().replace('\\', "\\\\"),
    };
    bytes.iter().map(spell).collect()
}
