//! The DAWG of a short input, as a picture, as a table and in Graphviz's DOT.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use codecs::inspect::{self, Node};

use super::words::quoted;
use crate::reading::chart::{Automaton, State};
use crate::reading::page::{Block, Page, Table};
use crate::text::{self, shown};
use crate::units::count;

/// The longest input whose graph is listed and written in DOT.
const MAX_LISTED: usize = 256;

/// The longest whose graph is drawn. Past it, an edge may run for several screens.
const MAX_DRAWN: usize = 48;

/// A node shows no more than the end of its string.
const MAX_LABEL: usize = 12;

const HEADER: &str = "// Drawn by harness explain. Dashed arrows are suffix links.\n";

fn longest<'a>(node: &Node, input: &'a [u8]) -> &'a [u8] {
    &input[node.first_end - node.length..node.first_end]
}

pub(super) fn describe(page: &mut Page, name: &str, input: &[u8]) {
    if input.len() > MAX_LISTED {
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
        "{} and {edges}. Each path from node 0 spells a different substring. A node holds the \
         substrings that end at the same places, and is named by the longest. Its suffix link leads \
         to the longest suffix that ends at more places.",
        count(nodes.len(), "node")
    ));
    if input.len() <= MAX_DRAWN {
        page.chart(&["explain-dawg"], Some(automaton(name, input, &nodes).draw()));
    } else {
        page.text(format!(
            "It is drawn here for an input of up to {MAX_DRAWN} bytes. Graphviz draws this one: dot -Tsvg -O dawg.dot"
        ));
    }
    let headings = [">Node", "Longest string", ">Suffix link, to node", "Edges, byte → node"];
    page.push(Block::Table(Table::new(&headings, nodes.iter().enumerate().map(row))));
}

fn automaton(name: &str, input: &[u8], nodes: &[Node]) -> Automaton {
    // In this order every edge leads down, and every suffix link up.
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by_key(|&index| (nodes[index].first_end, nodes[index].length));
    let mut rows: Vec<usize> = vec![0; nodes.len()];
    order.iter().enumerate().for_each(|(row, &index)| rows[index] = row);
    let state = |&index: &usize| {
        let node: &Node = &nodes[index];
        State {
            number: index,
            name: node_name(longest(node, input), spelt),
            symbol: longest(node, input).last().map_or(String::new(), |&byte| spelt(&[byte])),
            edges: node.edges.iter().map(|&(_, to)| rows[to]).collect(),
            link: node.link.map(|link| rows[link]),
        }
    };
    Automaton {
        title: format!("The DAWG of {name}"),
        subtitle: "Edges lead down, each labelled with its byte. Dashed suffix links lead up. \
            ε is the empty string, and ␣ a space."
            .to_owned(),
        states: order.iter().map(state).collect(),
    }
}

fn node_name(string: &[u8], spell: fn(&[u8]) -> String) -> String {
    match string.len().checked_sub(MAX_LABEL) {
        _ if string.is_empty() => "ε".to_owned(),
        Some(cut @ 1..) => format!("…{}", spell(&string[cut..])),
        _ => spell(string),
    }
}

fn spelt(bytes: &[u8]) -> String {
    let spell = |&byte: &u8| match byte {
        b' ' => "␣".to_owned(),
        b'"' | b'\'' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    bytes.iter().map(spell).collect()
}

/// Writes `dawg.dot`, or for a long input removes one left from another. Returns what to print.
pub(super) fn write_dot(input: &[u8], out: &Path) -> Result<String> {
    let path = out.join("dawg.dot");
    if input.len() <= MAX_LISTED {
        fs::write(&path, dot(input)).with_context(|| format!("cannot write {}", shown(&path)))?;
        return Ok(format!("\nDAWG: {}\n", shown(&path)));
    }
    if text::read(&path, 1 << 20).is_ok_and(|old| old.starts_with(HEADER)) {
        fs::remove_file(&path).with_context(|| format!("cannot remove {}", shown(&path)))?;
    }
    Ok(format!(
        "\nThe DAWG is drawn only for an input of up to {MAX_DRAWN} bytes, and in DOT up to {MAX_LISTED}.\n"
    ))
}

fn dot(input: &[u8]) -> String {
    let mut out =
        format!("{HEADER}digraph dawg {{\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    for (index, node) in inspect::graph(input).iter().enumerate() {
        let name: String = node_name(longest(node, input), label);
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
    spelt(bytes).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_picture_spells_every_substring_and_no_label_touches_another() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (length, letters) in
            [(0, 1), (9, 1), (12, 2), (MAX_DRAWN, 2), (30, 5), (MAX_DRAWN, 255)]
        {
            let input: Vec<u8> = (0..length).map(|_| !rng.u8(..letters)).collect();
            let picture: Automaton = automaton("input", &input, &inspect::graph(&input));
            for start in 0..length {
                input[start..].iter().fold(0, |row: usize, &byte| {
                    let mut targets = picture.states[row].edges.iter().copied();
                    let to = targets.find(|&to| picture.states[to].symbol == spelt(&[byte]));
                    to.filter(|&to| to > row).expect("an edge leads down")
                });
            }
            assert!(picture.states.iter().enumerate().all(|(row, state)| state.link < Some(row)));
            picture.draw().assert_legible();
        }
    }
}
