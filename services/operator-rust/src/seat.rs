//! The stream to the HAP-AC: join, answer, and join again whenever it ends.

use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status, Streaming};

use crate::config::Config;
use crate::oracle::Oracle;
use crate::player::Player;
use crate::v1::auction_service_client::AuctionServiceClient;
use crate::v1::{Hello, JoinRequest, JoinResponse, join_request};
use crate::wait::Wait;
use crate::{Exit, describe, log};

/// Recorded with every slot that this program plays. Give a copy a name of its own.
const IMPLEMENTATION: &str = "skyband-rust";
const PAUSE: Duration = Duration::from_millis(100);

type Outbox = mpsc::UnboundedSender<JoinRequest>;

pub async fn keep(mut config: Config) -> Exit {
    let mut player = Player::new(Oracle::new(&config));
    let mut wait = Wait::begin();
    // Not zero, and another in each process.
    let stand_in_id = u64::from(config.stand_in) * (RandomState::new().hash_one(0) | 1);
    loop {
        let stream = join(&config, stand_in_id).await;
        let was_seated = stream.is_ok();
        let status = match stream {
            Ok((inbox, outbox)) => {
                tokio::select! {
                    Err(status) = attend(inbox, outbox, &mut player) => status,
                    Err(reason) = beat(config.health_file.as_deref()) => {
                        return Exit::BadInput(reason);
                    }
                }
            }
            Err(status) => status,
        };
        let cause = describe(&status);
        match status.code() {
            Code::AlreadyExists if !config.stand_in => return Exit::Replaced,
            Code::Unauthenticated | Code::PermissionDenied | Code::Unimplemented => {
                return Exit::BadInput(format!("the server at SKYBAND_HAP_AC gave {cause}"));
            }
            _ if was_seated => {
                log(&format!("joining the HAP-AC again after {cause}"));
                wait = Wait::begin();
            }
            Code::FailedPrecondition if config.stand_in => {
                wait.report("its seat", "another program plays it, or has just left it");
                // A stand-in that keeps out is doing its job, so it shows as healthy.
                timeout(PAUSE, beat(config.health_file.as_deref())).await.ok();
            }
            _ => {
                config.hap_ac.report(&mut wait, &status);
                // The user may have replaced wrong certificates. If any file is gone, the old stay.
                if let Ok(Ok(fresh)) = timeout(PAUSE, Config::read()).await {
                    player = Player::new(Oracle::new(&fresh));
                    config = fresh;
                }
            }
        }
        sleep(PAUSE).await;
    }
}

async fn join(
    config: &Config,
    stand_in_id: u64,
) -> Result<(Streaming<JoinResponse>, Outbox), Status> {
    let (outbox, queue) = mpsc::unbounded_channel();
    let implementation = IMPLEMENTATION.into();
    let kind = Some(join_request::Kind::Hello(Hello { implementation, stand_in_id }));
    // The call returns only with Welcome, so Hello must be waiting before it is made.
    outbox.send(JoinRequest { sequence: 0, kind }).ok();
    let request = config.token.sign(UnboundedReceiverStream::new(queue));
    let mut client = AuctionServiceClient::new(config.hap_ac.channel.clone());
    Ok((client.join(request).await?.into_inner(), outbox))
}

async fn attend(
    mut inbox: Streaming<JoinResponse>,
    outbox: Outbox,
    player: &mut Player,
) -> Result<Infallible, Status> {
    while let Some(message) = inbox.message().await? {
        let sequence = message.sequence;
        if let kind @ Some(_) = player.answer(message).await {
            // If the stream has ended meanwhile, the next read says why.
            outbox.send(JoinRequest { sequence, kind }).ok();
        }
    }
    Err(Status::unavailable("the stream ended"))
}

async fn beat(health_file: Option<&Path>) -> Result<Infallible, String> {
    loop {
        if let Some(path) = health_file {
            let touched = tokio::fs::write(path, "").await;
            touched.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        sleep(Duration::from_secs(2)).await;
    }
}
