//! Plain HTTP through an HTTP proxy: the request goes to the proxy, and names the whole address.
//!
//! The client would ask for a tunnel, which proxies such as Squid grant only to port 443.

use base64::prelude::{BASE64_STANDARD, Engine};
use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, NextTimeout, TcpConnector, Transport,
};
use ureq::{Agent, Error, Proxy};

/// An agent for one `GET`. `config` must name no proxy.
pub(super) fn agent(config: Config, proxy: &Proxy) -> Agent {
    let connector = ().chain(TcpConnector::default()).chain(Forward(proxy.clone()));
    Agent::with_parts(config, connector, Forward(proxy.clone()))
}

#[derive(Debug)]
struct Forward(Proxy);

impl Resolver for Forward {
    fn resolve(
        &self,
        _origin: &Uri,
        config: &Config,
        timeout: NextTimeout,
    ) -> Result<ResolvedSocketAddrs, Error> {
        DefaultResolver::default().resolve(self.0.uri(), config, timeout)
    }
}

impl<In: Transport> Connector<In> for Forward {
    type Out = Forwarded<In>;

    fn connect(
        &self,
        details: &ConnectionDetails<'_>,
        chained: Option<In>,
    ) -> Result<Option<Self::Out>, Error> {
        let uri: &Uri = details.uri;
        let host = uri.authority().and_then(|authority| authority.as_str().rsplit('@').next());
        let path: &str = uri.path_and_query().map_or("/", |path| path.as_str());
        let mut opening = format!("GET http://{}{path} HTTP/1.1\r\n", host.unwrap_or_default());
        if let Some(user) = self.0.username() {
            let login: String = format!("{user}:{}", self.0.password().unwrap_or_default());
            opening += &format!("Proxy-Authorization: Basic {}\r\n", BASE64_STANDARD.encode(login));
        }
        Ok(chained.map(|inner| Forwarded { inner, opening: Some(opening) }))
    }
}

#[derive(Debug)]
struct Forwarded<T> {
    inner: T,
    /// What replaces the request line, until that is sent.
    opening: Option<String>,
}

impl<T: Transport> Transport for Forwarded<T> {
    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        let Some(opening) = self.opening.take() else {
            return self.inner.transmit_output(amount, timeout);
        };
        let output: &mut [u8] = self.inner.buffers().output();
        let headers = output[..amount].splitn(2, |&byte| byte == b'\n').nth(1);
        let request: Vec<u8> = [opening.as_bytes(), headers.unwrap_or_default()].concat();
        let room = output.get_mut(..request.len());
        room.ok_or_else(|| Error::BadUri("it is too long".to_owned()))?.copy_from_slice(&request);
        self.inner.transmit_output(request.len(), timeout)
    }

    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.inner.is_open()
    }
}
