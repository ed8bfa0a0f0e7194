//! The two calls to the oracle. An error is the reason to decline the slot with.

use std::error::Error;
use std::time::Duration;

use tokio::time::{sleep, timeout};
use tonic::transport::Channel;
use tonic::{Code, Response, Status};

use crate::config::{Config, Server, Token};
use crate::describe;
use crate::v1::oracle_service_client::OracleServiceClient;
use crate::v1::{GetChannelRequest, GetChannelResponse, Plan, SubmitPlanRequest};
use crate::wait::Wait;

const LARGEST_MESSAGE_BYTES: usize = 128 << 20;

pub struct Oracle {
    client: OracleServiceClient<Channel>,
    server: Server,
    token: Token,
    /// Since it was last reached, which may be several slots ago.
    wait: Option<Wait>,
}

impl Oracle {
    pub fn new(config: &Config) -> Self {
        let client = OracleServiceClient::new(config.oracle.channel.clone());
        Self {
            client: client.max_decoding_message_size(LARGEST_MESSAGE_BYTES),
            server: config.oracle.clone(),
            token: config.token.clone(),
            wait: None,
        }
    }

    pub async fn channel(
        &mut self,
        ticket: u64,
        left: Duration,
    ) -> Result<GetChannelResponse, String> {
        let message = GetChannelRequest { ticket };
        let call = async || self.client.get_channel(self.token.sign(message)).await;
        persist(&self.server, &mut self.wait, left, call).await
    }

    pub async fn submit(&mut self, ticket: u64, plan: Plan, left: Duration) -> Result<(), String> {
        let plan = Some(plan);
        let message = SubmitPlanRequest { ticket, plan };
        let call = async || self.client.submit_plan(self.token.sign(message.clone())).await;
        persist(&self.server, &mut self.wait, left, call).await.map(drop)
    }
}

/// Makes a call again while the oracle cannot be reached and time is left.
async fn persist<T>(
    server: &Server,
    wait: &mut Option<Wait>,
    left: Duration,
    mut call: impl AsyncFnMut() -> Result<Response<T>, Status>,
) -> Result<T, String> {
    let mut reason = "the oracle did not answer in time".to_string();
    let waiting = wait.get_or_insert_with(Wait::begin);
    let attempts = async {
        loop {
            let status = match call().await {
                Ok(reply) => return Some(reply.into_inner()),
                Err(status) => status,
            };
            reason = format!("the oracle gave {}", describe(&status));
            // tonic gives a broken connection one of several codes, but always a source.
            if status.code() != Code::Unavailable && status.source().is_none() {
                return None;
            }
            server.report(waiting, &status);
            sleep(Duration::from_millis(50)).await;
        }
    };
    let answer = timeout(left, attempts).await;
    if answer.is_ok() {
        *wait = None;
    }
    answer.ok().flatten().ok_or(reason)
}
