//! A Skyband operator. `docs/protocol.md` describes all that it does.

mod book;
mod config;
mod licensed;
mod oracle;
mod player;
mod radio;
mod seat;
mod traffic;
mod wait;

#[allow(dead_code)] // An operator has no use for some fields.
mod v1 {
    tonic::include_proto!("skyband.v1");
}

use std::convert::Infallible;
use std::io::{self, Write};
use std::{env, process};

use tokio::signal::unix::{SignalKind, signal};

const USAGE: &str = "\
skyband-operator takes no arguments. `skyband up --without NAME` prints its variables:
  SKYBAND_HAP_AC       the HAP-AC's HOST:PORT
  SKYBAND_ORACLE       the oracle's HOST:PORT
  SKYBAND_TOKEN_FILE   the file of its token
  SKYBAND_TLS_DIR      optional: the folder of its certificates, for mutual TLS
  SKYBAND_HEALTH_FILE  optional: a file that it touches while it holds a seat
  SKYBAND_STAND_IN     optional: 1 to play only while the seat is no other program's";

/// Why the operator cannot go on.
enum Exit {
    BadInput(String),
    Replaced,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    if let Some(argument) = env::args_os().nth(1) {
        println!("{USAGE}");
        let asked = argument == "--help" || argument == "-h";
        process::exit(if asked { 0 } else { 2 });
    }
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let (code, reason) = tokio::select! {
        Err(exit) = run() => match exit {
            Exit::BadInput(reason) => (2, format!("error: {reason}")),
            Exit::Replaced => (3, "leaving: another process joined with this token".into()),
        },
        _ = terminate.recv() => (0, "leaving on SIGTERM".into()),
        _ = interrupt.recv() => (0, "leaving on SIGINT".into()),
    };
    log(&reason);
    // Returning would wait for a plan that is still being computed.
    process::exit(code)
}

async fn run() -> Result<Infallible, Exit> {
    let config = config::Config::read().await.map_err(Exit::BadInput)?;
    Err(seat::keep(config).await)
}

/// Unlike `eprintln!`, it does not panic if nobody reads the log.
fn log(line: &str) {
    writeln!(io::stderr(), "{line}").ok();
}

/// Logs a trouble that may last, once until it changes.
#[derive(Default)]
struct Trouble(String);

impl Trouble {
    fn log(&mut self, line: String) {
        if line != self.0 {
            log(&line);
            self.0 = line;
        }
    }
}

/// A status for people. When a connection fails, the cause lies at the end of a chain of errors.
fn describe(status: &tonic::Status) -> String {
    use std::error::Error;
    let cause = std::iter::successors(status.source(), |&error| error.source()).last();
    let details = cause.map_or(status.message().into(), ToString::to_string);
    format!("{:?}: {details}", status.code())
}
