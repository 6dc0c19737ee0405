//! One suite over every registered codec, at its defaults and at the ends of each parameter.

use codecs::{Codec, ConfigError, Error, Family, Kind, Role, Samples, Spec};
use fastrand::Rng;

const LIMIT: usize = 1 << 16;

fn extremes(kind: Kind) -> Vec<String> {
    match kind {
        Kind::Int(min, max) | Kind::Size(min, max) => vec![min.to_string(), max.to_string()],
        Kind::Float(min, max) => vec![min.to_string(), max.to_string()],
        Kind::Bool => vec!["false".into(), "true".into()],
        Kind::Choice(words) => words.iter().map(|word| word.to_string()).collect(),
        other => panic!("no extremes for {other:?}"),
    }
}

/// The defaults, each parameter alone at each extreme, and all at their lowest and highest.
fn settings(spec: &Spec) -> Vec<Vec<(&'static str, String)>> {
    let mut all = vec![Vec::new()];
    for param in spec.params {
        let changed = extremes(param.kind).into_iter().filter(|v| *v != param.default.to_string());
        all.extend(changed.map(|value| vec![(param.name, value)]));
    }
    if spec.params.len() > 1 {
        all.push(spec.params.iter().map(|p| (p.name, extremes(p.kind).remove(0))).collect());
        all.push(spec.params.iter().map(|p| (p.name, extremes(p.kind).pop().unwrap())).collect());
    }
    all
}

fn configurations() -> Vec<(String, Codec)> {
    let mut built = Vec::new();
    for spec in codecs::all() {
        for values in settings(spec) {
            let pairs: Vec<_> = values.iter().map(|(k, v)| (*k, v.as_str())).collect();
            match spec.configure(&pairs) {
                Ok(codec) => built.push((format!("{} {pairs:?}", spec.name), codec)),
                Err(ConfigError::Conflict(_)) if pairs.len() > 1 => {}
                Err(error) => panic!("{} {pairs:?}: {error}", spec.name),
            }
        }
    }
    built
}

fn text(length: usize) -> Vec<u8> {
    let words: Vec<_> = "the tail of a text is its longest suffix that occurred before, and \
        what followed then predicts what follows now.\n"
        .split(' ')
        .collect();
    let mut rng = Rng::with_seed(1);
    let words = std::iter::repeat_with(|| words[rng.usize(..words.len())]);
    words.flat_map(|word| word.bytes().chain(*b" ")).take(length).collect()
}

fn noise(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| rng.u8(..)).collect()
}

/// Literals, runs and overlapping copies over an alphabet of random size.
fn structured(rng: &mut Rng) -> Vec<u8> {
    let (length, top) = (rng.usize(..600), [1, 3, 255][rng.usize(..3)]);
    let mut data = vec![rng.u8(..=top)];
    while data.len() < length {
        let distance = rng.usize(1..=data.len());
        match rng.u8(..4) {
            0 => (0..rng.usize(..80)).for_each(|_| data.push(data[data.len() - distance])),
            1 => data.extend(vec![rng.u8(..=top); rng.usize(..40)]),
            _ => data.push(rng.u8(..=top)),
        }
    }
    data
}

fn assert_round_trip(label: &str, codec: &Codec, what: &str, input: &[u8]) {
    let stream = codec.compress(input).unwrap_or_else(|e| panic!("{label} on {what}: {e}"));
    let output = codec.decompress(&stream, input.len());
    assert!(output.as_deref() == Ok(input), "{label} on {what}: {:?}", output.map(|o| o.len()));
}

#[test]
fn edge_cases_round_trip() {
    let inputs = [
        ("nothing", Vec::new()),
        ("one zero", vec![0]),
        ("one byte", vec![255]),
        ("every byte value", (0..=255).chain((0..=255).rev()).collect()),
        ("a run", vec![b'a'; 70_000]),
        ("runs", (0..200).flat_map(|n| vec![n as u8; n]).collect()),
        ("periodic", b"abcab".repeat(3000)),
        ("random", noise(&mut Rng::with_seed(2), 20_000)),
        ("text", text(30_000)),
    ];
    for (label, codec) in configurations() {
        for (what, input) in &inputs {
            assert_round_trip(&label, &codec, what, input);
        }
    }
}

#[test]
fn seeded_structured_inputs_round_trip() {
    for (label, codec) in configurations() {
        for seed in 0..25 {
            let input = structured(&mut Rng::with_seed(seed));
            assert_round_trip(&label, &codec, &format!("seed {seed}"), &input);
        }
    }
}

fn damage(rng: &mut Rng, stream: &[u8]) -> Vec<u8> {
    let mut damaged: Vec<u8> = stream.to_vec();
    // Headers matter most, so half of the damage falls in the first bytes.
    let reach: usize = if rng.bool() { 12 } else { usize::MAX };
    let at: usize = rng.usize(..stream.len().min(reach));
    match rng.u8(..5) {
        0 => damaged.truncate(at),
        1 => damaged[at] ^= 1 << rng.u8(..8),
        2 => damaged[at..].fill(0),
        3 => damaged[at..].fill(255),
        _ => damaged = [&stream[..at], &noise(rng, 200)].concat(),
    }
    damaged
}

fn fresh_stream(codec: &Codec, dictionary: &[u8], input: &[u8]) -> Vec<u8> {
    let mut stream: Vec<u8> = Vec::new();
    codec.open(Role::Compress, dictionary).unwrap().compress(input, &mut stream).unwrap();
    stream
}

/// One instance codes the blocks there and back, in both directions, between calls that fail.
fn assert_reuse_changes_nothing(label: &str, codec: &Codec, dictionary: &[u8], blocks: &[Vec<u8>]) {
    let mut rng = Rng::with_seed(4);
    let fresh: Vec<_> = blocks.iter().map(|block| fresh_stream(codec, dictionary, block)).collect();
    let mut instance = codec.open(Role::Decompress, dictionary).unwrap();
    let (mut stream, mut output) = (b"left over".to_vec(), b"left over".to_vec());
    for index in (0..blocks.len()).chain((0..blocks.len() - 1).rev()) {
        let block: &[u8] = &blocks[index];
        instance.compress(block, &mut stream).unwrap();
        assert!(stream == fresh[index], "{label}: the stream of block {index} differs");
        if (1..5000).contains(&block.len()) {
            let limit: usize = block.len() - 1;
            let result = instance.decompress(&stream, limit, &mut output);
            assert_eq!(result, Err(Error::OutputTooLarge { limit }), "{label}, block {index}");
            let result = instance.decompress(&damage(&mut rng, &stream), 5000, &mut output);
            assert!(result.is_err() || output.len() <= 5000, "{label}, block {index}");
        }
        instance.decompress(&stream, block.len(), &mut output).unwrap();
        assert!(output == block, "{label}: block {index} decodes wrongly");
    }
}

#[test]
fn a_reused_instance_gives_the_streams_of_a_fresh_one() {
    let mut rng = Rng::with_seed(5);
    let mut blocks: Vec<Vec<u8>> = vec![text(300), Vec::new(), text(6000), noise(&mut rng, 700)];
    blocks.extend([structured(&mut rng), structured(&mut rng), text(90)]);
    for (label, codec) in configurations() {
        assert_reuse_changes_nothing(&label, &codec, &[], &blocks);
    }
    // Libraries change their tables at 64 KiB.
    blocks.insert(3, text(70_000));
    for spec in codecs::all().filter(|spec| spec.family == Family::Reference) {
        assert_reuse_changes_nothing(spec.name, &spec.configure(&[]).unwrap(), &[], &blocks);
    }
}

#[test]
fn a_dictionary_makes_records_smaller_and_leaves_each_to_stand_alone() {
    let (data, lengths) = (text(26_000), [100; 200]);
    let (training, rest) = data.split_at(20_000);
    let samples = Samples { data: training, lengths: &lengths };
    let mut records: Vec<Vec<u8>> = rest.chunks(100).take(8).map(<[u8]>::to_vec).collect();
    records.extend([Vec::new(), rest.to_vec(), noise(&mut Rng::with_seed(6), 100)]);
    for (label, codec) in configurations() {
        if !codec.takes_dictionary() {
            assert_eq!(codec.train(samples, 2048), Err(Error::NoDictionary), "{label}");
            assert_eq!(codec.open(Role::Compress, b"text").err(), Some(Error::NoDictionary));
            continue;
        }
        // Priming is slow, so a model is tried at its defaults alone.
        let is_default: bool = label.ends_with("[]");
        if !is_default && codec.costs(&[]).is_some() {
            continue;
        }
        let dictionary: Vec<u8> = codec.train(samples, 2048).unwrap();
        assert!((1..=2048).contains(&dictionary.len()), "{label}");
        assert_reuse_changes_nothing(&label, &codec, &dictionary, &records);
        // An extreme setting, such as a level that only stores, may gain nothing.
        if is_default {
            let size = |dictionary: &[u8]| -> usize {
                records[..8]
                    .iter()
                    .map(|record| fresh_stream(&codec, dictionary, record).len())
                    .sum()
            };
            assert!(size(&dictionary) < size(&[]) * 9 / 10, "{label}");
        }
    }
}

#[test]
fn a_buffer_of_the_bound_is_written_in_place() {
    let (text, noise) = (text(3000), noise(&mut Rng::with_seed(7), 3000));
    for spec in codecs::all() {
        let codec: Codec = spec.configure(&[]).unwrap();
        let mut instance = codec.open(Role::Compress, &[]).unwrap();
        let inputs: [&[u8]; 4] = [&[], &text[..1], &text, &noise];
        for input in &inputs[..if spec.family == Family::Reference { 4 } else { 3 }] {
            let rooms: [usize; 2] = [codec.bound(input.len()), input.len() + 16];
            let [mut stream, mut output] = rooms.map(Vec::with_capacity);
            instance.compress(input, &mut stream).unwrap();
            instance.decompress(&stream, LIMIT, &mut output).unwrap();
            assert_eq!([stream.capacity(), output.capacity()], rooms, "{}", spec.name);
        }
    }
}

#[test]
fn damaged_streams_give_an_error_or_bounded_output() {
    for (label, codec) in configurations() {
        let mut rng = Rng::with_seed(3);
        let stream = codec.compress(&text(1500)).unwrap();
        for trial in 0..40 {
            if let Ok(output) = codec.decompress(&damage(&mut rng, &stream), LIMIT) {
                assert!(output.len() <= LIMIT, "{label}, trial {trial}");
            }
        }
    }
}

#[test]
fn the_output_limit_holds() {
    for (label, codec) in configurations() {
        let stream = codec.compress(&[7; 5000]).unwrap();
        let length = codec.decompress(&stream, 4999).map(|output| output.len());
        assert_eq!(length, Err(Error::OutputTooLarge { limit: 4999 }), "{label}");
    }
}

#[test]
fn costs_add_up_to_the_stream_and_tokens_cover_the_input() {
    for (label, codec) in configurations() {
        for input in [text(5000), vec![b'a'; 50_000]] {
            if let Some(costs) = codec.costs(&input) {
                assert_eq!(costs.len(), input.len(), "{label}");
                let ideal = costs.iter().sum::<f64>() / 8.0;
                let real = codec.compress(&input).unwrap().len() as f64;
                assert!((real - ideal).abs() <= ideal / 1000.0 + 8.0, "{label}: {real}, {ideal}");
            }
            if let Some(tokens) = codec.tokens(&input) {
                let covered: usize = tokens.iter().map(|token| token.covers).sum();
                assert_eq!(covered, input.len(), "{label}");
            }
        }
    }
}

#[test]
fn names_are_unique_and_defaults_are_in_range() {
    for spec in codecs::all() {
        assert_eq!(codecs::all().filter(|other| other.name == spec.name).count(), 1);
        for param in spec.params {
            assert_eq!(param.parse(&param.default.to_string()), Ok(param.default), "{}", spec.name);
        }
    }
}
