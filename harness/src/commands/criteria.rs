//! The flags that say how to choose a setup, which `choose` and `recommend` share.

use anyhow::{Context, Result, ensure};

use super::flags::size;
use crate::config::Glob;
use crate::reading::choose::{Aim, Limit, Rule};
use crate::results::Direction;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits and aims")]
pub(super) struct Criteria {
    /// The least speed of compression, such as 50MB/s
    #[arg(long, value_name = "SPEED", value_parser = speed)]
    min_compress: Option<f64>,
    /// The least speed of decompression, such as 1.5GB/s
    #[arg(long, value_name = "SPEED", value_parser = speed)]
    min_decompress: Option<f64>,
    /// The most memory in either direction, such as 64MiB
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Only standard formats that common libraries read
    #[arg(long)]
    deployable: bool,
    /// Only the codecs whose names match; may be repeated
    #[arg(long, value_name = "GLOB")]
    codec: Vec<Glob>,
    /// Aim for the least time to compress, send and decompress over a link, such as 100Mbit/s
    #[arg(long, value_name = "SPEED", value_parser = link, conflicts_with_all = ["storage_price", "cpu_price"])]
    link: Option<f64>,
    /// Aim for the least cost: the price of storing a GB for the data's whole life
    #[arg(long, value_name = "PER_GB", value_parser = price, requires = "cpu_price")]
    storage_price: Option<f64>,
    /// The price of a core for an hour, in the same currency
    #[arg(long, value_name = "PER_CORE_HOUR", value_parser = price, requires = "storage_price")]
    cpu_price: Option<f64>,
    /// How often the data is read, for a link or prices [default: 1]
    #[arg(long, value_name = "N")]
    reads: Option<u64>,
}

impl Criteria {
    pub(super) fn has_limit_or_aim(&self) -> bool {
        let figures = [self.min_compress, self.min_decompress, self.link, self.storage_price];
        self.max_memory.is_some() || figures.iter().any(Option::is_some)
    }

    pub(super) fn set_prices(&mut self, per_gb: f64, per_core_hour: f64) {
        (self.storage_price, self.cpu_price) = (Some(per_gb), Some(per_core_hour));
    }

    /// `with_dictionary` is for the aim of the smallest size.
    pub(super) fn rule(self, with_dictionary: bool) -> Result<Rule> {
        let speeds = Direction::BOTH.into_iter().zip([self.min_compress, self.min_decompress]);
        let speeds = speeds.filter_map(|(way, least)| Some(Limit::Speed(way, least?)));
        let reads: u64 = self.reads.unwrap_or(1);
        let aim: Aim = match (self.link, self.storage_price.zip(self.cpu_price)) {
            (Some(bits_per_second), _) => Aim::Time { bits_per_second, reads },
            (_, Some((per_gb, per_core_hour))) => Aim::Cost { per_gb, per_core_hour, reads },
            _ => {
                ensure!(self.reads.is_none(), "--reads needs --link, or both prices");
                Aim::Size { with_dictionary }
            }
        };
        let limits: Vec<Limit> = speeds.chain(self.max_memory.map(Limit::Memory)).collect();
        Ok(Rule { aim, limits, only_deployable: self.deployable, codecs: self.codec })
    }
}

/// In MB/s. A bare number, or one that may be of bits, would have to be guessed.
fn speed(text: &str) -> Result<f64> {
    let amount = text.trim().strip_suffix("/s").or(text.trim().strip_suffix("/S"));
    let is_bits = |amount: &str| amount.ends_with('b') && amount.contains(char::is_uppercase);
    let bytes = amount.filter(|amount| !is_bits(amount)).and_then(codecs::parse_size);
    let bytes = bytes.filter(|&bytes| bytes > 0).context("write bytes a second, as in 200MB/s")?;
    Ok(bytes as f64 / 1e6)
}

/// In bits a second. `mb/s` could be bits or bytes.
fn link(text: &str) -> Result<f64> {
    let (text, lower): (&str, String) = (text.trim(), text.trim().to_lowercase());
    let bits = ["bit/s", "bits/s", "bps"].iter().find_map(|unit| lower.strip_suffix(unit));
    let bits = bits.filter(|_| !text.ends_with("Bps"));
    let bits = bits.or(text.strip_suffix("b/s").filter(|it| it.contains(char::is_uppercase)));
    let rate: Option<f64> = match bits {
        Some(amount) => codecs::parse_size(&format!("{amount}B")).map(|bits| bits as f64),
        None => speed(text).ok().filter(|_| text.ends_with("B/s")).map(|mb_s| 8e6 * mb_s),
    };
    rate.filter(|&rate| rate > 0.0).context("write a speed such as 100Mbit/s or 12.5MB/s")
}

fn price(text: &str) -> Result<f64> {
    let price: Option<f64> = text.trim().trim_start_matches(['$', '€', '£']).parse().ok();
    price.filter(|price| (0.0..1e15).contains(price)).context("write a price such as 0.25")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_needs_its_unit() {
        let good =
            ["200MB/s", "1.5 GB/s", "1MiB/s", "500kB/s", "50mb/s"].map(|it| speed(it).unwrap());
        assert_eq!(good, [200.0, 1500.0, 1.048576, 0.5, 50.0]);
        assert!(["200", "200MB", "200Mb/s", "0MB/s", "fast"].iter().all(|it| speed(it).is_err()));
    }

    #[test]
    fn a_link_is_in_bits_unless_it_says_bytes() {
        for text in ["100Mbit/s", "100 mbps", "0.1Gb/s", "12.5MB/s", "100000kbit/s"] {
            assert_eq!(link(text).unwrap(), 1e8, "{text}");
        }
        assert!(
            ["100", "100mb/s", "100MBps", "0bit/s", "bit/s"].iter().all(|it| link(it).is_err())
        );
        assert!(["-1", "nan", "inf", ""].iter().all(|it| price(it).is_err()));
    }
}
