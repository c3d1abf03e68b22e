//! Reads tags from many simulated readers at once, on tokio, and gathers them on one channel.

use std::collections::BTreeMap;

use tagwire_runtime::asynchronous::Reader;
use tagwire_runtime::client::Plan;
use tagwire_runtime::{Inventory, TagRead};
use tagwire_sim::{Definition, Server, Simulator};
use tokio::sync::mpsc::{Sender, channel};
use tokio::task::JoinSet;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let (sender, mut reads) = channel(64);
    let (mut servers, mut tasks) = (Vec::new(), JoinSet::new());
    for (door, model) in (1..=6).zip(["mm", "m100", "r2000"].into_iter().cycle()) {
        let server = simulate(model, door)?;
        let (port, sender) = (server.port().to_owned(), sender.clone());
        match model {
            "mm" => tasks.spawn(watch(tagwire_mm::Model::new(), port, door, sender)),
            "m100" => tasks.spawn(watch(tagwire_m100::Model::new(), port, door, sender)),
            _ => tasks.spawn(watch(tagwire_r2000::Model::new(), port, door, sender)),
        };
        servers.push(server);
    }
    drop(sender);

    let mut doors_of_tag = BTreeMap::<String, Vec<usize>>::new();
    while let Some((door, tag)) = reads.recv().await {
        doors_of_tag.entry(tag.epc.to_string()).or_default().push(door);
    }
    for (epc, mut doors) in doors_of_tag {
        doors.sort_unstable();
        println!("{epc} at doors {doors:?}");
    }
    tasks.join_all().await.into_iter().collect()
}

/// One function serves every model. A tag read borrows nothing, so it can cross the channel.
async fn watch(model: impl Inventory, port: String, door: usize, reads: Sender<(usize, TagRead)>) -> Result<()> {
    let mut reader = Reader::open(model, &port).await?;
    let mut tags = reader.inventory(Plan::new().rounds(1));
    while let Some(tag) = tags.next_tag().await? {
        reads.send((door, tag)).await?;
    }
    Ok(())
}

fn simulate(model: &str, tags: usize) -> Result<Server> {
    let definition = Definition::built_in(model).ok_or("no such model")??;
    Ok(Simulator::of(&definition).with_numbered_tags(tags).listen("127.0.0.1:0")?)
}
