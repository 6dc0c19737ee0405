//! Addresses as people type them and as redirects give them (RFC 3986).

use anyhow::{Context, Result};
use ureq::http::Uri;

/// An absolute `http` or `https` address. Spaces and letters beyond ASCII are escaped.
pub(super) fn parse(url: &str) -> Result<Uri> {
    let escape = |byte: u8| match byte {
        ..=b' ' | b'"' | b'<' | b'>' | b'`' | 0x7f.. => format!("%{byte:02X}"),
        _ => char::from(byte).to_string(),
    };
    let usable = |uri: &Uri| {
        matches!(uri.scheme_str(), Some("http" | "https"))
            && uri.host().is_some_and(|host| !host.is_empty())
            && port_is_sound(uri)
    };
    let escaped: String = url.trim().bytes().map(escape).collect();
    let uri: Option<Uri> = escaped.parse().ok().filter(usable);
    uri.with_context(|| format!("`{url}` is not an http:// or https:// address"))
}

/// The client would take a port that is no 16-bit number for the scheme's usual one.
pub(super) fn port_is_sound(uri: &Uri) -> bool {
    let authority: &str = uri.authority().map_or("", |authority| authority.as_str());
    uri.port_u16().is_some() || uri.host().is_some_and(|host| authority.ends_with(host))
}

/// Where a redirect from `base` to `location` leads.
pub(super) fn join(base: &Uri, location: &str) -> Result<Uri> {
    let (path, rest) = location.split_at(location.find(['?', '#']).unwrap_or(location.len()));
    let scheme: &str = base.scheme_str().unwrap_or_default();
    if path.split('/').next().is_some_and(|first| first.contains(':')) {
        return parse(location);
    } else if path.starts_with("//") {
        return parse(&format!("{scheme}:{location}"));
    }
    let mut segments: Vec<&str> = base.path().split('/').skip(1).collect();
    if !path.is_empty() {
        segments.truncate(if path.starts_with('/') { 0 } else { segments.len().saturating_sub(1) });
        for segment in path.strip_prefix('/').unwrap_or(path).split('/') {
            match segment {
                "." => {}
                ".." => _ = segments.pop(),
                _ => segments.push(segment),
            }
        }
    }
    let authority: &str = base.authority().map_or("", |authority| authority.as_str());
    parse(&format!("{scheme}://{authority}/{}{rest}", segments.join("/")))
}

#[test]
fn references_resolve_as_in_the_standard_s_examples() {
    let base: Uri = parse("http://a/b/c/d;p?q").unwrap();
    for (location, target) in [
        ("g", "http://a/b/c/g"),
        ("./g", "http://a/b/c/g"),
        ("/g", "http://a/g"),
        ("//g", "http://g/"),
        ("?y", "http://a/b/c/d;p?y"),
        ("g?y/../x", "http://a/b/c/g?y/../x"),
        ("../g", "http://a/b/g"),
        ("../../../g", "http://a/g"),
        ("https://g/é x", "https://g/%C3%A9%20x"),
    ] {
        assert_eq!(join(&base, location).unwrap().to_string(), target);
    }
    for bad in ["ftp://a/b", "file:///a", "http://a:65536/b", "http://:80/"] {
        assert!(join(&base, bad).is_err(), "{bad}");
    }
}
