//! `harness codecs`: the registry, for people or for programs.

use anyhow::Result;
use codecs::{Kind, Param, Spec, Value};
use serde_json::{Value as Json, json};

use super::Exit;
use crate::config::takes_dictionary;
use crate::text;

const EXTRAS: &str = "Every codec also takes `filter`, such as shuffle8+delta1, and those marked so take \
    `dictionary`, such as 32KiB.\n";

/// Lists the built-in codecs and their parameters
#[derive(clap::Args)]
pub(super) struct Args {
    /// Print an array of objects with name, family, version and params
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    text::print(&if args.json {
        format!("{:#}\n", codecs::all().map(spec_json).collect::<Json>())
    } else {
        codecs::all().map(spec_text).collect::<String>() + EXTRAS
    })?;
    Ok(Exit::Success)
}

fn spec_text(spec: &Spec) -> String {
    let param = |param: &Param| {
        let default = match (param.kind, param.default) {
            (Kind::Size(..), Value::Int(bytes)) => codecs::format_size(bytes as u64),
            (_, value) => value.to_string(),
        };
        format!("    {} = {default} ({})\n        {}\n", param.name, param.kind, param.help)
    };
    let params: String = spec.params.iter().map(param).collect();
    format!(
        "{} [{}, version {}{}]\n    {}\n{params}\n",
        spec.name,
        spec.family.name(),
        spec.version,
        if takes_dictionary(spec) { ", dictionary" } else { "" },
        spec.summary
    )
}

fn spec_json(spec: &Spec) -> Json {
    json!({
        "name": spec.name,
        "family": spec.family.name(),
        "version": spec.version,
        "summary": spec.summary,
        "takes_dictionary": takes_dictionary(spec),
        "max_input_bytes": Some(spec.max_input).filter(|&limit| limit < u64::MAX),
        "params": spec.params.iter().map(param_json).collect::<Json>(),
    })
}

fn param_json(param: &Param) -> Json {
    let mut object = match param.kind {
        Kind::Int(min, max) => json!({ "type": "integer", "min": min, "max": max }),
        Kind::Size(min, max) => json!({ "type": "size", "min": min, "max": max }),
        Kind::Float(min, max) => json!({ "type": "number", "min": min, "max": max }),
        Kind::Bool => json!({ "type": "boolean" }),
        Kind::Choice(words) => json!({ "type": "choice", "choices": words }),
        other => json!({ "type": other.to_string() }),
    };
    object["name"] = json!(param.name);
    object["help"] = json!(param.help);
    object["default"] = match param.default {
        Value::Int(n) => json!(n),
        Value::Float(n) => json!(n),
        Value::Bool(on) => json!(on),
        other => json!(other.to_string()),
    };
    object
}
