//! Web servers and proxies on the loopback interface, for the tests of `corpus fetch`.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

pub(crate) struct Server {
    /// Such as `127.0.0.1:4000`.
    pub(crate) address: String,
    requests: Receiver<String>,
}

/// Takes note of a request.
type Log<'a> = &'a dyn Fn(String);

impl Server {
    /// Hands each connection in turn to `handle`.
    fn start(mut handle: impl FnMut(TcpStream, Log) -> io::Result<()> + Send + 'static) -> Self {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let address: String = listener.local_addr().unwrap().to_string();
        let (sender, requests) = channel();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                // Some tests expect the client to break off.
                let _ = handle(stream, &|request| drop(sender.send(request)));
            }
        });
        Self { address, requests }
    }

    /// What it was asked since the last look.
    pub(crate) fn requests(&self) -> Vec<String> {
        self.requests.try_iter().collect()
    }

    /// Answers one connection with each reply, and any later ones with the last.
    pub(crate) fn http(replies: Vec<Vec<u8>>) -> Self {
        let mut replies = in_turn(replies);
        Self::start(move |mut stream, log| {
            log(head(&mut stream)?);
            stream.write_all(&replies())
        })
    }

    pub(crate) fn https(identity: Arc<ServerConfig>, replies: Vec<Vec<u8>>) -> Self {
        let mut replies = in_turn(replies);
        Self::start(move |stream, log| {
            let mut tls =
                StreamOwned::new(ServerConnection::new(identity.clone()).unwrap(), stream);
            log(head(&mut tls)?);
            tls.write_all(&replies())?;
            tls.flush()
        })
    }

    /// Sends `opening`, if any, in answer to a request, and then holds the connection in silence.
    pub(crate) fn stalling(opening: &'static [u8]) -> Self {
        let mut held: Vec<TcpStream> = Vec::new();
        Self::start(move |mut stream, _| {
            if !opening.is_empty() {
                head(&mut stream)?;
                stream.write_all(opening)?;
            }
            held.push(stream);
            Ok(())
        })
    }

    /// An HTTP proxy that grants `CONNECT`.
    pub(crate) fn tunnel() -> Self {
        Self::start(|mut client, log| {
            let request: String = head(&mut client)?;
            let target: &str = request.split(' ').nth(1).unwrap();
            let port: u16 = target.rsplit(':').next().unwrap().parse().unwrap();
            log(request);
            client.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
            relay(client, port)
        })
    }

    /// A SOCKS5 proxy (RFC 1928) that asks for no password. It logs each target.
    pub(crate) fn socks() -> Self {
        Self::start(|mut client, log| {
            let methods: u8 = take(&mut client, 2)?[1];
            take(&mut client, methods)?;
            client.write_all(&[5, 0])?;
            let host: String = match take(&mut client, 4)?[..] {
                [5, 1, 0, 1] => {
                    Ipv4Addr::from(<[u8; 4]>::try_from(take(&mut client, 4)?).unwrap()).to_string()
                }
                [5, 1, 0, 3] => {
                    let length: u8 = take(&mut client, 1)?[0];
                    String::from_utf8(take(&mut client, length)?).unwrap()
                }
                ref other => panic!("an unexpected request: {other:?}"),
            };
            let port = u16::from_be_bytes(take(&mut client, 2)?.try_into().unwrap());
            log(format!("{host}:{port}"));
            client.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
            relay(client, port)
        })
    }
}

fn in_turn(mut replies: Vec<Vec<u8>>) -> impl FnMut() -> Vec<u8> {
    move || if replies.len() > 1 { replies.remove(0) } else { replies[0].clone() }
}

fn take(stream: &mut impl Read, count: u8) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = vec![0; count.into()];
    stream.read_exact(&mut bytes).map(|()| bytes)
}

/// A request's line and headers.
fn head(stream: &mut impl Read) -> io::Result<String> {
    let mut bytes: Vec<u8> = Vec::new();
    while !bytes.ends_with(b"\r\n\r\n") {
        bytes.extend(take(stream, 1)?);
    }
    Ok(String::from_utf8(bytes).unwrap())
}

/// Whatever host the client named, it is joined to this machine.
fn relay(client: TcpStream, port: u16) -> io::Result<()> {
    let server = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
    let pass = |mut from: &TcpStream, mut to: &TcpStream| {
        let _ = io::copy(&mut from, &mut to);
        to.shutdown(Shutdown::Write)
    };
    thread::scope(|scope| {
        scope.spawn(|| pass(&client, &server));
        pass(&server, &client)
    })
}

pub(crate) fn reply(status: u16, body: &[u8]) -> Vec<u8> {
    let length: usize = body.len();
    let head =
        format!("HTTP/1.1 {status} X\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
    [head.as_bytes(), body].concat()
}

pub(crate) fn redirect(location: &str) -> Vec<u8> {
    format!("HTTP/1.1 302 X\r\nLocation: {location}\r\nContent-Length: 0\r\n\r\n").into_bytes()
}

/// A certificate authority that nobody else knows.
pub(crate) struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    pub(crate) fn new(name: &str) -> Self {
        let mut params = CertificateParams::default();
        params.distinguished_name.push(DnType::CommonName, name);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    pub(crate) fn pem(&self) -> String {
        self.0.pem()
    }

    /// What a server needs to pass for `host`, until the start of `last_year`.
    pub(crate) fn issue(&self, host: &str, last_year: i32) -> Arc<ServerConfig> {
        let mut params = CertificateParams::new([host.to_owned()]).unwrap();
        params.not_after = rcgen::date_time_ymd(last_year, 1, 1);
        let key = KeyPair::generate().unwrap();
        let chain = vec![params.signed_by(&key, &self.0).unwrap().der().clone()];
        let key = PrivateKeyDer::try_from(key.serialize_der()).unwrap();
        #[allow(deprecated, reason = "it is the program's own provider")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let config =
            ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
        Arc::new(config.unwrap().with_no_client_auth().with_single_cert(chain, key).unwrap())
    }
}
