//! The tokio client, and calls that are cancelled.

use tagwire_runtime::asynchronous::{Reader, Tokio};
use tagwire_runtime::client::{Error, Plan};
use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream, duplex};
use tokio::net::TcpListener;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, timeout};

use crate::model::*;

/// A reader that takes a byte every 10 ms, and 300 ms later replies with the request's byte plus 100.
fn slow() -> (Reader<Demo, Tokio<DuplexStream>>, JoinHandle<Vec<u8>>) {
    let (ours, mut theirs) = duplex(1);
    let peer = tokio::spawn(async move {
        let mut received = vec![];
        while let Ok(byte) = theirs.read_u8().await {
            received.push(byte);
            sleep(ms(10)).await;
            if received.len() % 6 == 0 {
                sleep(ms(300)).await;
                theirs.write_all(&frame(GET, &[received[received.len() - 2] + 100])).await.unwrap();
            }
        }
        received
    });
    (Reader::new(Demo::default(), Tokio::new(ours)), peer)
}

#[tokio::test(start_paused = true)]
async fn the_call_after_a_cancelled_one_gets_its_own_reply() {
    for cancel_at in (5..400).step_by(10) {
        let (mut reader, peer) = slow();
        let start = Instant::now();
        assert!(timeout(ms(cancel_at), reader.call(&Ask(GET, vec![1]))).await.is_err());
        assert_eq!(reader.call(&Ask(GET, vec![2])).await.unwrap(), [102], "cancelled at {cancel_at}");
        assert!(start.elapsed() < ms(900));
        drop(reader);
        let first = if cancel_at < 50 { vec![] } else { frame(GET, &[1]) };
        assert_eq!(peer.await.unwrap(), [first, frame(GET, &[2])].concat());
    }
}

#[tokio::test]
async fn a_reader_over_tcp_can_be_spawned() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = format!("tcp://{}", listener.local_addr().unwrap());
    let client = tokio::spawn(async move {
        let mut reader = Reader::open(Demo::default(), &address).await.unwrap();
        assert_eq!(reader.call(&ask(GET)).await.unwrap(), [7]);
        let mut tags = reader.inventory(Plan::passive());
        assert_eq!(*tags.next_tag().await.unwrap().unwrap().epc, [1]);
        tags.stop(drop).await.unwrap();
        assert!(matches!(reader.event(ms(60_000)).await, Err(Error::Closed)));
        assert!(matches!(reader.upload(&[1], drop).await, Err(Error::Closed)));
        if let Ok(mut exchange) = reader.send(&ask(SCAN)).await {
            panic!("{:?}", exchange.next_part().await);
        }
    });
    let (mut peer, _) = listener.accept().await.unwrap();
    peer.read_exact(&mut [0; 5]).await.unwrap();
    peer.write_all(&[frame(TAGS, &[1]), frame(GET, &[7])].concat()).await.unwrap();
    drop(peer);
    client.await.unwrap();
}
