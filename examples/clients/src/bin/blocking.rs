//! Talks to one reader from a plain thread. Give it a device or `tcp://HOST:PORT`, or nothing for a simulated one.

use std::error::Error;

use tagwire_mm::runtime::blocking::Reader;
use tagwire_mm::runtime::client::{Part, Plan};
use tagwire_mm::{GetPower, Inventory, Model};
use tagwire_sim::{Definition, Simulator};

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(port) = std::env::args().nth(1) {
        return talk(&port);
    }
    let definition = Definition::built_in("mm").ok_or("no such model")??;
    talk(Simulator::of(&definition).with_numbered_tags(2).listen("127.0.0.1:0")?.port())
}

fn talk(port: &str) -> Result<(), Box<dyn Error>> {
    let mut reader = Reader::open(Model::new(), port)?;

    // The reply's type follows from the request's.
    println!("power: {} dBm", reader.call(&GetPower)?.power);

    // A command with items gives them as they arrive, with all of this model's fields.
    let mut exchange = reader.send(&Inventory)?;
    while let Some(part) = exchange.next_part()? {
        match part {
            Part::Item(item) => println!("item: {:02X?} at {} dBm", item.tag.epc, item.rssi),
            Part::Interim(report) => println!("report: {report}"),
            Part::Reply(summary) => println!("summary: {} tags", summary.tags_sent),
        }
    }

    // These lines are the same for every model.
    for tag in reader.inventory(Plan::new().rounds(1)) {
        println!("tag: {}", tag?.epc);
    }
    Ok(())
}
