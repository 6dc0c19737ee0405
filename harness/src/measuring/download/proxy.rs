//! Which proxy serves an address. The client's own choice ignores the address's scheme, and goes
//! direct when it cannot read a variable.

use std::env;

use anyhow::{Context, Result};
use ureq::Proxy;
use ureq::http::Uri;

use super::address;

pub(super) struct Chosen {
    /// Messages name this, and never its value, which may hold a password.
    pub(super) variable: String,
    pub(super) proxy: Proxy,
}

pub(super) fn from_env(uri: &Uri) -> Result<Option<Chosen>> {
    let host: &str = uri.host().unwrap_or_default();
    let exempt: bool = setting("no").is_some_and(|(_, hosts)| is_listed(host, &hosts));
    let found = setting(uri.scheme_str().unwrap_or_default()).or_else(|| setting("all"));
    let Some((variable, value)) = found.filter(|_| !exempt) else { return Ok(None) };
    let proxy = Proxy::new(value.trim()).ok().filter(|proxy| address::port_is_sound(proxy.uri()));
    let proxy: Proxy = proxy.with_context(|| {
        format!("{variable} is not the address of an http, https, socks4(a) or socks5(h) proxy")
    })?;
    Ok(Some(Chosen { variable, proxy }))
}

/// The name and value of `KIND_proxy`, or else of the same in capitals.
fn setting(kind: &str) -> Option<(String, String)> {
    let name: String = format!("{kind}_proxy");
    [name.clone(), name.to_uppercase()].into_iter().find_map(|name| {
        let value: String = env::var_os(&name)?.to_string_lossy().into_owned();
        (!value.trim().is_empty()).then_some((name, value))
    })
}

/// An entry stands for a host and all below it.
fn is_listed(host: &str, hosts: &str) -> bool {
    let bare = |name: &str| name.trim_matches(['*', '.', '[', ']']).to_ascii_lowercase();
    let host: String = format!(".{}", bare(host));
    hosts
        .split([',', ' '])
        .any(|entry| entry == "*" || host.ends_with(&format!(".{}", bare(entry))))
}

#[test]
fn no_proxy_matches_whole_labels() {
    for hosts in ["*", "a.example", "x, EXAMPLE", ".example", "*.example"] {
        assert!(is_listed("a.example", hosts), "{hosts}");
    }
    for hosts in ["", ",", "ample", "a", "b.a.example"] {
        assert!(!is_listed("a.example", hosts), "{hosts}");
    }
    assert!(is_listed("[::1]", "::1"));
}
