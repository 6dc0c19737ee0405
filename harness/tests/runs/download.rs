//! `harness corpus fetch` over TLS and through proxies, all on the loopback interface.

use std::fs;
use std::process::Command;

use crate::corpus::{LINES, archive, cached, manifest};
use crate::sandbox::*;
use crate::servers::{Authority, Server, redirect, reply};

const HERE: &str = "127.0.0.1";
const FAR_OFF: i32 = 2999;

/// A sandbox that trusts an authority of its own.
struct Client {
    sandbox: Sandbox,
    authority: Authority,
    good: Vec<u8>,
}

impl Client {
    fn new() -> Self {
        let (sandbox, authority) = (Sandbox::new(), Authority::new("ours"));
        sandbox.write("roots.pem", authority.pem());
        let good: Vec<u8> = reply(200, &archive(&sandbox, LINES));
        Self { sandbox, authority, good }
    }

    fn https(&self, host: &str, replies: &[&[u8]]) -> Server {
        let replies: Vec<Vec<u8>> = replies.iter().map(|reply| reply.to_vec()).collect();
        Server::https(self.authority.issue(host, FAR_OFF), replies)
    }

    fn fetch(&self, origin: &str) -> Command {
        manifest(&self.sandbox, origin);
        let mut command: Command = self.sandbox.command("corpus fetch tiny.toml");
        command.env("SSL_CERT_FILE", "roots.pem");
        command
    }

    /// Returns the warnings, and empties the cache again.
    #[track_caller]
    fn assert_installs(&self, command: &mut Command) -> String {
        let warnings: String = expect(0, command).err;
        assert_eq!(self.sandbox.read(".cache/harness/corpora/tiny/lines"), LINES);
        fs::remove_dir_all(self.sandbox.path(".cache")).unwrap();
        warnings
    }

    #[track_caller]
    fn assert_fails(&self, command: &mut Command, cause: &str, retries: usize) -> String {
        let error: String = expect(1, command).err;
        assert_has(error.lines().last().unwrap(), cause);
        assert_eq!(error.matches("trying again").count(), retries, "{error}");
        assert_eq!(cached(&self.sandbox), 0);
        error
    }
}

fn secure(server: &Server) -> String {
    format!("https://{}", server.address)
}

fn plain(server: &Server) -> String {
    format!("http://{}", server.address)
}

#[test]
fn roots_come_from_a_file_or_a_folder() {
    let client = Client::new();
    let origin: String = secure(&client.https(HERE, &[&client.good]));
    client.assert_installs(&mut client.fetch(&origin));
    client.sandbox.write("roots/ours.pem", client.authority.pem());
    client.assert_installs(
        client.fetch(&origin).env_remove("SSL_CERT_FILE").env("SSL_CERT_DIR", "roots"),
    );
    client.assert_fails(client.fetch(&origin).env("SSL_CERT_FILE", "absent.pem"), "absent.pem", 0);
    client.assert_fails(client.fetch(&origin).env("SSL_CERT_FILE", "data/text"), "no root", 0);
}

#[test]
#[ignore = "needs the system's certificates"]
fn without_a_variable_the_system_s_roots_judge() {
    let client = Client::new();
    let origin: String = secure(&client.https(HERE, &[&client.good]));
    client.assert_fails(client.fetch(&origin).env_remove("SSL_CERT_FILE"), "is not trusted", 0);
}

#[test]
fn an_untrusted_misnamed_or_expired_certificate_is_refused_at_once() {
    let client = Client::new();
    for (identity, cause) in [
        (Authority::new("theirs").issue(HERE, FAR_OFF), "is not trusted; SSL_CERT_FILE"),
        (Authority::new("ours").issue(HERE, FAR_OFF), "is not trusted"),
        (client.authority.issue("other.test", FAR_OFF), "not valid for name \"127.0.0.1\""),
        (client.authority.issue(HERE, 2001), "expired"),
    ] {
        let server = Server::https(identity, vec![client.good.clone()]);
        client.assert_fails(&mut client.fetch(&secure(&server)), cause, 0);
        assert!(server.requests().is_empty());
    }
}

#[test]
fn redirects_are_followed_to_a_limit_and_each_address_gets_its_own_proxy() {
    let client = Client::new();
    let last: Server = client.https(HERE, &[&redirect("../new/x.tgz?a=b"), &client.good]);
    let first = Server::http(vec![redirect(&format!("{}/old/x.tgz", secure(&last)))]);
    let proxy = Server::tunnel();
    client.assert_installs(client.fetch(&plain(&first)).env("HTTPS_PROXY", plain(&proxy)));
    assert_has(&last.requests()[1], "GET /new/x.tgz?a=b ");
    assert_eq!(proxy.requests().len(), 2);

    for (answer, cause) in [
        (redirect("/again"), "redirects more than 10 times"),
        (redirect("file:///x"), "not an http:// or https:// address"),
        (reply(302, b""), "names no address"),
    ] {
        client.assert_fails(&mut client.fetch(&plain(&Server::http(vec![answer]))), cause, 0);
    }
}

#[test]
fn a_cut_body_is_fetched_again_or_refused() {
    let client = Client::new();
    let chunked = b"HTTP/1.1 200 X\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n";
    for cut in [&client.good[..client.good.len() - 20], chunked] {
        let server: Server = client.https(HERE, &[cut, &client.good]);
        let warnings: String = client.assert_installs(&mut client.fetch(&secure(&server)));
        assert_has(&warnings, "the connection closed after");
    }
    // With no stated length, only the archive can show the cut.
    let half: &[u8] = &archive(&client.sandbox, LINES)[..50];
    let server: Server = client.https(HERE, &[&[b"HTTP/1.0 200 X\r\n\r\n", half].concat()]);
    client.assert_fails(&mut client.fetch(&secure(&server)), "the archive was refused", 0);
}

#[test]
fn the_time_out_holds_wherever_a_server_or_a_proxy_stalls() {
    let stalls = |opening: &'static [u8], origin: &str, proxy: &str| {
        let (client, server) = (Client::new(), Server::stalling(opening));
        let mut fetch: Command = client.fetch(&format!("{origin}://{}", server.address));
        fetch.envs(
            (!proxy.is_empty()).then(|| ("ALL_PROXY", format!("{proxy}://{}", server.address))),
        );
        client.assert_fails(fetch.args(["--timeout", "100ms"]), "timed out after 100ms", 3);
    };
    std::thread::scope(|scope| {
        scope.spawn(|| stalls(b"", "https", ""));
        scope.spawn(|| stalls(b"", "http", ""));
        scope.spawn(|| stalls(b"HTTP/1.1 200 X\r\nContent-Length: 9\r\n\r\nab", "http", ""));
        scope.spawn(|| stalls(b"", "https", "http"));
        scope.spawn(|| stalls(b"", "https", "socks5"));
    });
    assert_has(&Sandbox::new().expect(2, "corpus fetch starter --timeout 0s").err, "1ms to 24h");
}

#[test]
fn tls_passes_through_http_and_socks_proxies() {
    let client = Client::new();
    for (host, proxy, variable, scheme) in [
        (HERE, Server::tunnel(), "https_proxy", "http://"),
        ("localhost", Server::tunnel(), "HTTPS_PROXY", ""),
        (HERE, Server::socks(), "ALL_PROXY", "socks5://"),
        ("localhost", Server::socks(), "all_proxy", "socks5h://"),
    ] {
        let target: String = client.https(host, &[&client.good]).address.replace(HERE, host);
        let mut fetch: Command = client.fetch(&format!("https://{target}"));
        client.assert_installs(fetch.env(variable, format!("{scheme}{}", proxy.address)));
        assert_has(&proxy.requests()[0], &target);
    }
}

#[test]
fn a_proxy_is_given_its_password_and_the_whole_of_a_plain_address() {
    let client = Client::new();
    let login = |proxy: &Server| format!("http://Aladdin:open%20sesame@{}", proxy.address);
    // The example of RFC 7617.
    let header = "Proxy-Authorization: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==\r\n";
    let (origin, proxy) = (client.https(HERE, &[&client.good]), Server::tunnel());
    client.assert_installs(client.fetch(&secure(&origin)).env("https_proxy", login(&proxy)));
    assert_has(&proxy.requests()[0], header);
    assert!(!origin.requests()[0].contains("QWxh"));

    let proxy = Server::http(vec![client.good.clone()]);
    client.assert_installs(client.fetch(&plain(&origin)).env("http_proxy", login(&proxy)));
    let request: String = proxy.requests().remove(0);
    assert_has(&request, &format!("GET {}/tiny.tar.gz HTTP/1.1\r\n{header}", plain(&origin)));
    assert_has(&request.to_lowercase(), &format!("host: {}\r\n", origin.address));
}

#[test]
fn a_proxy_is_passed_over_only_when_the_variables_say_so() {
    let client = Client::new();
    let (origin, proxy) =
        (client.https(HERE, &[&client.good]), Server::http(vec![reply(407, b"")]));
    let fetch = || client.fetch(&secure(&origin));
    client.assert_installs(fetch().env("http_proxy", plain(&proxy)).env("https_proxy", ""));
    client.assert_installs(fetch().env("ALL_PROXY", plain(&proxy)).env("NO_PROXY", "x, 127.0.0.1"));
    assert!(proxy.requests().is_empty());

    origin.requests();
    let unknown = format!("gopher://me:secret@{}", proxy.address);
    let error: String =
        client.assert_fails(fetch().env("ALL_PROXY", unknown), "ALL_PROXY is not", 0);
    assert!(!error.contains("secret"));
    let error: String = client.assert_fails(fetch().env("https_proxy", plain(&proxy)), "407", 3);
    assert_has(&error, "the proxy in https_proxy");
    assert!(origin.requests().is_empty());
}

#[test]
#[ignore = "needs the public corpora in HARNESS_CORPORA"]
fn calgary_and_canterbury_come_from_a_mirror_and_join_the_full_config() {
    let client = Client::new();
    let sandbox: &Sandbox = &client.sandbox;
    let packed = |name: &str| -> Vec<u8> {
        let manifest = corpora::Manifest::public().into_iter().find(|m| m.name() == name).unwrap();
        let folder = corpora::Store::from_env().locate(&manifest).unwrap();
        let folder = std::path::absolute(folder).unwrap();
        expect(0, sandbox.program("tar").args(["czhf", "all.tgz", "-C"]).arg(folder).arg("."));
        reply(200, &fs::read(sandbox.path("all.tgz")).unwrap())
    };
    let mirror: Server = client.https(HERE, &[&packed("calgary"), &packed("canterbury")]);
    let fetch = format!("corpus fetch calgary canterbury --mirror {}", secure(&mirror));
    expect(0, sandbox.command(&fetch).env("SSL_CERT_FILE", "roots.pem"));
    let requests: Vec<String> = mirror.requests();
    assert_has(&requests[0], "GET /calgary.tar.gz ");
    assert_has(&requests[1], "GET /cantrbry.tar.gz ");

    sandbox.expect(0, "corpus verify calgary canterbury");
    let full = concat!(env!("CARGO_MANIFEST_DIR"), "/../configs/full.toml");
    expect(0, sandbox.command("run --codec lzw --out out --no-report").arg(full));
    let rows: Vec<Row> = sandbox.rows();
    for (corpus, file) in [("calgary", "book1"), ("canterbury", "alice29.txt")] {
        assert!(rows.iter().any(|row| row["corpus"] == corpus && row["file"] == file), "{corpus}");
    }
}
