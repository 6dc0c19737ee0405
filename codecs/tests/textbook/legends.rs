//! What a codec tells of its work: the legend of its tokens, and its code table.

use codecs::CodeWord;

use crate::{codec, drifting_text};

#[test]
fn every_codec_with_tokens_has_a_legend_that_shows_their_form() {
    for spec in codecs::all() {
        let codec = codec(spec.name);
        let (tokens, legend) = (codec.tokens(b"abracadabra abracadabra"), codec.legend());
        assert_eq!(tokens.is_some(), legend.is_some(), "{} needs both or neither", spec.name);
        let (Some(tokens), Some(legend)) = (tokens, legend) else { continue };
        let forms: Vec<&str> =
            legend.split('(').skip(1).map(|rest| rest.split_once(')').unwrap().0).collect();
        for token in tokens.iter().filter(|token| token.text.starts_with('(')) {
            let fields: usize = token.text.split(',').count();
            let fits = |form: &&str| match form.strip_suffix(",...") {
                Some(start) => start.split(',').count() <= fields,
                None => form.split(',').count() == fields,
            };
            assert!(forms.iter().any(fits), "{}: no form fits {}", spec.name, token.text);
        }
    }
}

#[test]
fn lz77s_legend_names_the_position_that_it_opens_with() {
    for (line, newest) in [("lz77", 2047), ("lz77 window=9 lookahead=9", 8)] {
        assert_eq!(codec(line).tokens(b"ab").unwrap()[0].text, format!("({newest},1,b)"));
        assert!(codec(line).legend().unwrap().contains(&format!("copy it from {newest}.")));
    }
}

fn spelt(word: &CodeWord<'_>) -> String {
    format!("{:01$b}", word.bits, word.length as usize)
}

#[test]
fn a_stream_ends_with_its_input_in_the_words_of_the_table() {
    for (line, block) in [("huffman", 1), ("huffman block=3", 3), ("sfe", 1)] {
        assert_eq!(codec(line).code_table(b""), Some(Vec::new()));
        for input in [drifting_text(3000, 1000), b"zzzzzz".to_vec()] {
            let table: Vec<CodeWord<'_>> = codec(line).code_table(&input).unwrap();
            let word = |symbol| spelt(table.iter().find(|word| word.symbol == symbol).unwrap());
            let words: String = input.chunks(block).map(word).collect();
            let stream: Vec<u8> = codec(line).compress(&input).unwrap();
            let sent: String =
                stream.iter().map(|byte| format!("{:08b}", byte.reverse_bits())).collect();
            assert!((0..8).any(|padding| sent[..sent.len() - padding].ends_with(&words)), "{line}");
            let counted: u32 = table.iter().map(|word| word.count * word.length).sum();
            assert_eq!(counted as usize, words.len());
        }
    }
}
