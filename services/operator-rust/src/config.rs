//! The `SKYBAND_*` variables, the credentials that they point to, and the two connections.

use std::env;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tonic::metadata::AsciiMetadataValue;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Identity};
use tonic::{Request, Status};

use crate::describe;
use crate::wait::{Wait, likely_cause};

const SERVER_NAME: &str = "skyband";
const PATIENCE: Duration = Duration::from_millis(1500);

pub struct Config {
    pub hap_ac: Server,
    pub oracle: Server,
    pub token: Token,
    pub health_file: Option<PathBuf>,
    pub stand_in: bool,
}

#[derive(Clone)]
pub struct Server {
    pub channel: Channel,
    /// Who it is and where, for the log.
    name: String,
    tls: bool,
}

impl Server {
    /// Call this each time that a call to the server fails.
    pub fn report(&self, wait: &mut Wait, status: &Status) {
        let what = format!("{} ({})", self.name, describe(status));
        wait.report(&what, likely_cause(status, self.tls));
    }
}

#[derive(Clone)]
pub struct Token(AsciiMetadataValue);

impl Token {
    pub fn sign<T>(&self, message: T) -> Request<T> {
        let mut request = Request::new(message);
        let metadata = request.metadata_mut();
        metadata.insert("authorization", self.0.clone());
        request
    }
}

impl Config {
    pub async fn read() -> Result<Self, String> {
        let tls_dir = optional("SKYBAND_TLS_DIR");
        let scheme = if tls_dir.is_some() { "https" } else { "http" };
        let hap_ac = endpoint("SKYBAND_HAP_AC", scheme)?;
        let oracle = endpoint("SKYBAND_ORACLE", scheme)?;
        let token = read_token(Path::new(&required("SKYBAND_TOKEN_FILE")?)).await?;
        let tls = match &tls_dir {
            Some(folder) => Some(read_tls(Path::new(folder)).await?),
            None => None,
        };
        Ok(Self {
            hap_ac: dial("the HAP-AC", hap_ac, tls.clone())?,
            oracle: dial("the oracle", oracle, tls)?,
            token,
            health_file: optional("SKYBAND_HEALTH_FILE").map(PathBuf::from),
            stand_in: optional("SKYBAND_STAND_IN").is_some_and(|value| value == "1"),
        })
    }
}

fn optional(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn required(name: &str) -> Result<String, String> {
    optional(name).ok_or(format!("{name} is not set; see --help"))
}

fn endpoint(name: &str, scheme: &str) -> Result<Endpoint, String> {
    let address = required(name)?;
    Endpoint::from_shared(format!("{scheme}://{address}"))
        .ok()
        .filter(|endpoint| endpoint.uri().port().is_some() && !address.contains('/'))
        .ok_or(format!("{name} should be HOST:PORT, but is {address:?}"))
}

/// The channel connects when a call needs it, so also after a break, and with no back-off.
fn dial(who: &str, mut endpoint: Endpoint, tls: Option<ClientTlsConfig>) -> Result<Server, String> {
    if let Some(tls) = tls.clone() {
        let unusable = "SKYBAND_TLS_DIR does not hold a usable ca.pem, cert.pem and key.pem";
        endpoint = endpoint.tls_config(tls).or(Err(unusable))?;
    }
    let address = endpoint.uri().authority().map_or("", |address| address.as_str());
    let name = format!("{who} at {address}");
    let channel = endpoint
        .connect_timeout(PATIENCE)
        .http2_keep_alive_interval(Duration::from_secs(1))
        .keep_alive_timeout(PATIENCE)
        .connect_lazy();
    Ok(Server { channel, name, tls: tls.is_some() })
}

async fn read_token(path: &Path) -> Result<Token, String> {
    let cause = "the oracle has not started, or SKYBAND_TOKEN_FILE is wrong";
    let bytes = read_when_written(path, cause).await?;
    let token = bytes.trim_ascii();
    match [b"Bearer ", token].concat().try_into() {
        Ok(header) if !token.is_empty() && token.is_ascii() => Ok(Token(header)),
        _ => Err(format!("{} does not hold a token", path.display())),
    }
}

async fn read_tls(folder: &Path) -> Result<ClientTlsConfig, String> {
    let cause = "the oracle has not started, it does not use TLS, or SKYBAND_TLS_DIR is wrong";
    let authority = read_when_written(&folder.join("ca.pem"), cause).await?;
    let certificate = read_when_written(&folder.join("cert.pem"), cause).await?;
    let key = read_when_written(&folder.join("key.pem"), cause).await?;
    Ok(ClientTlsConfig::new()
        .ca_certificate(Certificate::from_pem(authority))
        .identity(Identity::from_pem(certificate, key))
        .domain_name(SERVER_NAME)
        .timeout(PATIENCE))
}

/// Services start in any order, so a file that is missing may yet be written.
async fn read_when_written(path: &Path, cause: &'static str) -> Result<Vec<u8>, String> {
    let (name, mut wait) = (path.display(), Wait::begin());
    loop {
        match tokio::fs::read(path).await {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                wait.report(&format!("the file {name}"), cause);
                tokio::time::sleep(Duration::from_millis(50)).await;
            }
            read => return read.map_err(|error| format!("cannot read {name}: {error}")),
        }
    }
}
