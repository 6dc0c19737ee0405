//! A recipe's Python: a codec's calls, behind any filter.

const SHUFFLE: &str = "\
def shuffle(data, width):
    end = len(data) // width * width
    return b\"\".join(data[at:end:width] for at in range(width)) + data[end:]

def unshuffle(data, width):
    rows, plain = len(data) // width, bytearray(data)
    for at in range(width):
        plain[at:rows * width:width] = data[at * rows:(at + 1) * rows]
    return bytes(plain)";

const DELTA: &str = "\
import numpy

def delta(data, width):
    plain = numpy.frombuffer(data, numpy.uint8)
    return data[:width] + (plain[width:] - plain[:-width]).tobytes()

def undelta(data, width):
    plain = numpy.frombuffer(data, numpy.uint8).copy()
    for at in range(width):
        plain[at::width] = numpy.cumsum(plain[at::width], dtype=numpy.uint8)
    return plain.tobytes()";

pub(super) struct Calls {
    /// Its imports and objects, which may use `dictionary`.
    opening: String,
    /// Expressions in `data`.
    compress: String,
    decompress: String,
}

impl Calls {
    pub(super) fn new(
        opening: impl Into<String>,
        compress: impl Into<String>,
        decompress: impl Into<String>,
    ) -> Self {
        Self { opening: opening.into(), compress: compress.into(), decompress: decompress.into() }
    }

    pub(super) fn snippet(&self, filter: Option<&str>, dictionary: Option<&str>) -> String {
        let steps = filter.into_iter().flat_map(|it| it.split('+'));
        let steps: Vec<(&str, &str)> =
            steps.map(|step| step.split_at(step.find(char::is_numeric).unwrap_or(0))).collect();
        let forward: String = steps
            .iter()
            .map(|(name, width)| format!("    data = {name}(data, {width})\n"))
            .collect();
        let back: String = (steps.iter().rev())
            .fold(self.decompress.clone(), |inner, (name, width)| {
                format!("un{name}({inner}, {width})")
            });
        // A string in JSON is one in Python too.
        let load =
            |path: &str| format!("dictionary = open({}, \"rb\").read()\n", serde_json::json!(path));
        let uses = |name: &str| steps.iter().any(|step| step.0 == name);
        let paragraphs: [String; 5] = [
            dictionary.map_or(String::new(), load) + &self.opening,
            if uses("delta") { DELTA } else { "" }.to_owned(),
            if uses("shuffle") { SHUFFLE } else { "" }.to_owned(),
            format!("def compress(data):\n{forward}    return {}", self.compress),
            format!("def decompress(data):\n    return {back}\n"),
        ];
        paragraphs.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n")
    }
}
