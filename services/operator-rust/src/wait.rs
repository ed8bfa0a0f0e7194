//! Tells the user what a long wait is for, and its likely cause.

use std::collections::HashSet;
use std::error::Error;
use std::io::{self, ErrorKind};
use std::iter::successors;
use std::time::{Duration, Instant};

use tonic::Status;

use crate::{describe, log};

/// Services start in any order, so a shorter wait is normal.
const QUIET: Duration = Duration::from_secs(2);
const SILENT: &str = "nothing answers there; check the address, the network and the server";

/// Make one when a wait begins, and call `report` after each try that fails.
pub struct Wait {
    began: Instant,
    told: HashSet<&'static str>,
}

impl Wait {
    pub fn begin() -> Self {
        Self { began: Instant::now(), told: HashSet::new() }
    }

    /// Logs each cause once, however the details of the failure vary from try to try.
    pub fn report(&mut self, what: &str, cause: &'static str) {
        if self.began.elapsed() >= QUIET && self.told.insert(cause) {
            log(&format!("waiting for {what}: {cause}"));
        }
    }
}

/// Why a call failed, judged by the innermost error of its connection.
pub fn likely_cause(status: &Status, tls: bool) -> &'static str {
    use ErrorKind::*;
    if status.source().is_none() {
        return "it may be starting or stopping";
    }
    let errors = successors(status.source(), |&error| error.source());
    let kind = errors.filter_map(|error| error.downcast_ref().map(io::Error::kind)).last();
    let details = describe(status).to_lowercase();
    match kind {
        Some(ConnectionRefused) => "nobody listens there; start it, or check the address",
        _ if ["timed out", "timeout"].iter().any(|words| details.contains(words)) => SILENT,
        // The connection was made, and then broken off.
        None | Some(BrokenPipe | ConnectionReset | InvalidData | UnexpectedEof) => match tls {
            true => "it may not use TLS, or SKYBAND_TLS_DIR may be another testbed's",
            false => "it may want TLS, and SKYBAND_TLS_DIR is not set, or it may not speak gRPC",
        },
        _ => SILENT,
    }
}
