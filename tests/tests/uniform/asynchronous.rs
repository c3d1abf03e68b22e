//! The async reader has the same procedures, and their futures can go to another thread.

use std::pin::pin;
use std::time::Duration;

use futures_lite::StreamExt;
use tagwire_runtime::access::{Access, Bank};
use tagwire_runtime::asynchronous::{Port, Reader};
use tagwire_runtime::client::{Error, Plan, Tap};
use tagwire_runtime::config::Configure;
use tagwire_runtime::{Dbm, Probe, Protocol, Side};
use tagwire_sim::{Server, Simulator};

use crate::bench::{dynamic, generated};

fn server(tags: usize) -> Server {
    Simulator::new(&dynamic("mm")).with_numbered_tags(tags).listen("127.0.0.1:0").unwrap()
}

/// It has no bound but the traits that it uses.
async fn session<M: Access + Configure + Probe>(model: M) {
    let server = server(1);
    let port = server.port().to_owned();
    let task = tokio::spawn(async move {
        let mut reader = Reader::open_port(model, &port).await.unwrap();
        reader.set_timeout(Some(Duration::from_secs(60)));
        assert!(reader.probe().await.unwrap());
        {
            let mut tags = reader.inventory(Plan::new());
            pin!(tags.stream()).next().await.unwrap().unwrap();
            tags.pause().await.unwrap().set_power(Dbm::from_hundredths(2000)).await.unwrap();
            tags.next_tag().await.unwrap().unwrap();
            tags.stop(drop).await.unwrap();
        }
        let mut tag = reader.tag(None).await.unwrap();
        tag.write(Bank::User, 0, &[1, 2]).await.unwrap();
        tag.set_epc(&[0xCA, 0xFE]).await.unwrap();
        reader.power().await.unwrap()
    });
    assert_eq!(task.await.unwrap().hundredths(), 2000);
    let tag = server.simulator().tags()[0].clone();
    assert_eq!((tag.epc(), &tag.bank(3).unwrap()[..2]), (&[0xCA, 0xFE][..], &[1, 2][..]));
}

#[tokio::test]
async fn a_spawned_task_probes_reads_configures_and_writes() {
    session(generated::mm::Model::new()).await;
    session(dynamic("mm")).await;
}

#[tokio::test]
async fn a_stream_ends_after_a_close() {
    let server = server(2);
    let mut reader = Reader::open(generated::mm::Model::new(), server.port()).await.unwrap();
    let mut tags = pin!(reader.inventory(Plan::new()).into_stream());
    tags.next().await.unwrap().unwrap();
    drop(server);
    let rest: Vec<_> = tags.as_mut().take(1000).collect().await;
    assert!(
        matches!(rest.split_last(), Some((Err(Error::Closed), before)) if before.iter().all(Result::is_ok)),
        "{rest:?}"
    );
    assert!(tags.next().await.is_none());
}

#[tokio::test]
async fn a_tap_shows_the_request_and_an_owned_reply_outlives_the_reader() {
    let (server, model, mut sent) = (server(1), generated::mm::Model::new(), Vec::new());
    let port = Port::open(server.port(), &model.link()).await.unwrap();
    let tap = Tap::new(port, |from, bytes: &[u8]| sent.extend(bytes.iter().filter(|_| from == Side::Host).copied()));
    let request = generated::mm::ReadTag { password: 0, bank: generated::mm::MemoryBank::EPC, start: 2, words: 1 };
    let reply = Reader::new(model, tap).call_owned(&request).await.unwrap();
    assert_eq!(std::thread::spawn(move || reply.data).join().unwrap(), [0xE2, 0x00]);
    assert_eq!(sent[..4], [0x7C, 0xFF, 0xFF, 0x21]);
}
