//! Prints a reader's tags as JSON until Ctrl-C. Give it a file like `gateway.yaml`, and edit the power while it runs.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use tagwire_runtime::client::{Error, Plan};
use tagwire_runtime::{Dbm, TagRead, asynchronous::Reader};
use tokio::{select, sync::watch, time};

#[derive(serde::Deserialize)]
struct Config {
    model: String,
    port: String,
    power_dbm: i8,
}

fn config() -> Result<Config> {
    let file = std::env::args().nth(1).context("usage: gateway FILE")?;
    serde_yaml::from_str(&std::fs::read_to_string(&file).context(file.clone())?).context(file)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let (Config { model, port, .. }, (stopper, mut stop)) = (config()?, watch::channel(false));
    let model = tagwire_dynamic::Model::open(&model)?;
    tokio::spawn(async move { tokio::signal::ctrl_c().await.map(|()| stopper.send(true)) });
    while let Err(error) = serve(model.clone(), &port, &mut stop).await {
        eprintln!("{error}");
        select!(() = time::sleep(Duration::from_secs(1)) => {}, _ = stop.wait_for(|stop| *stop) => break);
    }
    Ok(())
}

async fn serve(model: tagwire_dynamic::Model, port: &str, stop: &mut watch::Receiver<bool>) -> Result<()> {
    let print = |tag: TagRead| println!("{}", serde_json::json!(tag));
    let (mut reader, mut ticks) = (Reader::open_port(model, port).await?, time::interval(Duration::from_secs(1)));
    let (mut tags, mut power) = (reader.inventory(Plan::new()), None);
    loop {
        select! {
            _ = stop.changed() => return Ok(tags.stop(print).await?),
            _ = ticks.tick() => match config().map(|config| i16::from(config.power_dbm)) {
                Ok(dbm) if power.replace(dbm) != Some(dbm) => {
                    let set = tags.pause().await?.set_power(Dbm::from_hundredths(100 * dbm)).await;
                    eprintln!("{dbm} dBm: {}", set.map_or_else(|error| error.to_string(), |_| "set".to_owned()));
                }
                other => other.map_or_else(|error| eprintln!("{error:#}"), drop),
            },
            read = tags.next_tag() => match read {
                Err(error @ (Error::Closed | Error::Io(_) | Error::Timeout { .. })) => bail!(error),
                other => other.map_or_else(|error| eprintln!("{error}"), |tag| tag.into_iter().for_each(print)),
            },
        }
    }
}
