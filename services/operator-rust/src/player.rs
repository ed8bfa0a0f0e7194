//! The answer to each of the HAP-AC's messages.

use std::time::Duration;

use crate::book::Book;
use crate::licensed::{self, LicensedPlan};
use crate::oracle::Oracle;
use crate::radio::Network;
use crate::v1::join_request::Kind as Answer;
use crate::v1::join_response::Kind as Message;
use crate::v1::{Bids, Decline, JoinResponse, Links, Plan, PlanSubmitted};
use crate::{Trouble, log, traffic};

const NO_SLOT: &str = "no slot is open";

pub struct Player {
    oracle: Oracle,
    /// The open slot, or the reason to decline it.
    turn: Result<Turn, String>,
    trouble: Trouble,
    caution: Trouble,
}

struct Turn {
    ticket: u64,
    licensed: LicensedPlan,
    book: Book,
    proxy: bool,
}

impl Player {
    pub fn new(oracle: Oracle) -> Self {
        Self {
            oracle,
            turn: Err(NO_SLOT.into()),
            trouble: Trouble::default(),
            caution: Trouble::default(),
        }
    }

    /// `None` if the message needs no answer, which is so for every kind that is not known.
    pub async fn answer(&mut self, message: JoinResponse) -> Option<Answer> {
        let left = Duration::try_from_secs_f64(message.time_left_s).unwrap_or_default();
        let answer = match message.kind? {
            Message::Welcome(welcome) => {
                log(&format!("joined as {}", welcome.operator));
                self.turn = Err(NO_SLOT.into());
                return None;
            }
            Message::SlotOpened(slot) => {
                self.turn = self.begin(slot.ticket, left).await;
                if let Err(reason) = &self.turn {
                    self.trouble.log(format!("out of a slot: {reason}"));
                }
                return None;
            }
            Message::SlotCancelled(cancelled) => {
                self.trouble.log(format!("out of a slot: {}", cancelled.reason));
                self.turn = Err(cancelled.reason);
                return None;
            }
            Message::Prices(prices) => self.bid(&prices.prices_ticks),
            Message::Award(award) => self.submit(award.hz, left).await,
        };
        Some(answer.unwrap_or_else(|reason| Answer::Decline(Decline { reason })))
    }

    async fn begin(&mut self, ticket: u64, left: Duration) -> Result<Turn, String> {
        let reply = self.oracle.channel(ticket, left).await?;
        let settings = reply.settings.unwrap_or_default();
        let channel = reply.channel.unwrap_or_default();
        let has_queues = channel.queues.is_some();
        let own = if has_queues { "its own strategy for queues" } else { "algorithm1" };
        if settings.strategy != own {
            let asked = &settings.strategy;
            self.caution.log(format!("playing {own}, though the scenario asks for {asked}"));
        }
        let work = move || {
            let network = Network::new(channel)?;
            let licensed = if has_queues {
                traffic::plan(&network)
            } else {
                licensed::algorithm1(&network, settings.fairness)
            };
            let book = Book::new(&network, &licensed, settings.base_price_ticks);
            Ok(Turn { ticket, licensed, book, proxy: settings.proxy })
        };
        // On a thread of its own, so that pings, signals and the health file are still seen to.
        let done = tokio::task::spawn_blocking(work).await;
        done.map_err(|panic| format!("its strategy failed: {panic}"))?
    }

    fn bid(&self, prices_ticks: &[i64]) -> Result<Answer, String> {
        let Turn { book, proxy, .. } = self.turn.as_ref()?;
        Ok(Answer::Bids(Bids {
            hz: prices_ticks.iter().map(|&price| book.bid(price)).collect(),
            largest_demand_hz: book.largest_demand_hz(),
            curve: proxy.then(|| book.curve()),
        }))
    }

    async fn submit(&mut self, award_hz: i64, left: Duration) -> Result<Answer, String> {
        let turn = self.turn.as_ref()?;
        let plan = Plan {
            memory: turn.licensed.memory.clone(),
            target_m: Vec::new(),
            psd_mw_per_mhz: turn.licensed.psd_mw_per_mhz.clone(),
            licensed: Some(Links {
                station: turn.licensed.station.iter().map(|&m| m as i32).collect(),
                hz: turn.licensed.hz.clone(),
            }),
            unlicensed: Some(turn.book.split(award_hz)),
        };
        self.oracle.submit(turn.ticket, plan, left).await?;
        Ok(Answer::PlanSubmitted(PlanSubmitted {}))
    }
}
