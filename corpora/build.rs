//! Extracts the built-in corpora's Bible texts, a verse to a line.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use bible_lib::{Bible, BibleLookup, Translation};

/// Oldest first.
const TRANSLATIONS: [Translation; 4] = [
    Translation::KingJames,
    Translation::EnglishRevised,
    Translation::AmericanStandard,
    Translation::AmericanKingJames,
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let load = |translation| Bible::new(translation).map_err(|error| error.to_string());
    let bibles: Vec<Bible> = TRANSLATIONS.into_iter().map(load).collect::<Result<_, _>>()?;
    let prose = ["genesis", "job", "mark", "romans"].map(|book| verses(&bibles[0], book)).concat();
    write("prose.txt", prose.iter().map(String::as_str))?;

    let executable: Vec<u8> = fs::read(env::current_exe()?)?;
    let executable = String::from_utf8_lossy(&executable);
    write("translations.txt", whole_lines(&executable, &bibles, "Acts")?.concat())?;
    let john: Vec<Vec<&str>> = whole_lines(&executable, &bibles, "John")?;
    write("verses.txt", (0..john[0].len()).flat_map(|at| john.iter().map(move |lines| lines[at])))
}

/// A book's verses as the crate gives them, which is only up to their first colon.
fn verses(bible: &Bible, book: &str) -> Vec<String> {
    let verse = |chapter: u32, verse: u32| {
        bible.get_verse(BibleLookup::new(book, chapter, verse), false).ok()
    };
    let chapters = (1..).take_while(|&chapter| verse(chapter, 1).is_some());
    chapters.flat_map(|chapter| (1..).map_while(move |number| verse(chapter, number))).collect()
}

/// A book's lines in each translation, uncut. The crate has no call for them, but it links its text
/// files into this script, and the cut verses tell which file is which.
fn whole_lines<'a>(
    executable: &'a str,
    bibles: &[Bible],
    book: &str,
) -> Result<Vec<Vec<&'a str>>, String> {
    let copies: Vec<&str> = (executable.match_indices(&format!("\n{book} 1:1 ")))
        .map(|(at, _)| &executable[at + 1..])
        .collect();
    let agrees = |(line, verse): (&&str, &String)| {
        let number_and_start: &str = line.split(':').nth(1).unwrap_or_default();
        number_and_start.split_whitespace().skip(1).eq(verse.split_whitespace())
    };
    let find = |bible: &Bible| {
        let cut: Vec<String> = verses(bible, book);
        let mut books = copies.iter().map(|copy| copy.lines().take(cut.len()).collect::<Vec<_>>());
        let found = books.find(|lines| lines.iter().zip(&cut).all(agrees));
        found.ok_or_else(|| format!("cannot find {book} in the {}", bible.get_translation()))
    };
    bibles.iter().map(find).collect()
}

fn write<'a>(name: &str, lines: impl IntoIterator<Item = &'a str>) -> Result<(), Box<dyn Error>> {
    let text: String = lines.into_iter().flat_map(|line| [line, "\n"]).collect();
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join(name), text)?)
}
