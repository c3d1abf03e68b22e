//! Runs every contender in turn, again and again, and prints each one's best time as a ratio to hand-written code.

mod contenders;
mod workload;

use std::alloc::System;
use std::hint::black_box;
use std::time::Instant;

use contenders::{ALL, Decode, limit, slices, tagwire};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use workload::FRAMES;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const ROUNDS: usize = 60;
const PROTOCOLS: [&str; 2] = ["mm", "gnetplus"];

/// One contender on one workload.
struct Entry<'a> {
    workload: String,
    contender: &'static str,
    /// It is given a buffer to encode into.
    run: Box<dyn Fn(&mut [u8]) + 'a>,
    nanoseconds: f64,
    allocations: usize,
}

impl<'a> Entry<'a> {
    fn new(workload: String, contender: &'static str, run: impl Fn(&mut [u8]) + 'a) -> Self {
        Self { workload, contender, run: Box::new(run), nanoseconds: f64::INFINITY, allocations: 0 }
    }

    fn decoding(workload: String, contender: &'static str, decode: Decode, input: &'a [u8]) -> Self {
        Self::new(workload, contender, move |_| _ = black_box(decode(black_box(input))))
    }
}

fn main() {
    let tags = workload::tags();
    let mut buffer = vec![0; 64 * FRAMES];
    let streams = slices::encode(&tags)
        .map(|encode| encode(&mut buffer).map(|len| buffer[..len].to_vec()).expect("the tags fit"));
    let mut entries = Vec::new();
    for (index, (protocol, stream)) in PROTOCOLS.into_iter().zip(&streams).enumerate() {
        let digest = ALL[0].decode[index](stream).expect("the frames are sound");
        let mut decoder = |task: &str, name, decode: Decode| {
            assert!(
                decode(stream) == Some(digest) || (name == "limit" && decode(stream).is_some()),
                "{name} misreads {protocol}"
            );
            entries.push(Entry::decoding(format!("{protocol}-{task}"), name, decode, stream));
        };
        ALL.iter().for_each(|contender| decoder("decode", contender.name, contender.decode[index]));
        decoder("decode", "limit", [limit::mm, limit::gnetplus][index]);
        decoder("stream", "slices", ALL[0].decode[index]);
        decoder("stream", "limit", slices::STREAMS[index]);
        decoder("stream", "tagwire", tagwire::STREAMS[index]);
    }
    for (name, encoders) in ALL.iter().filter_map(|contender| Some((contender.name, contender.encode?(&tags)))) {
        for ((encode, protocol), stream) in encoders.into_iter().zip(PROTOCOLS).zip(&streams) {
            buffer.fill(0);
            assert!(encode(&mut buffer).is_some_and(|len| buffer[..len] == *stream), "{name} miswrites {protocol}");
            entries.push(Entry::new(format!("{protocol}-encode"), name, move |out| _ = black_box(encode(out))));
        }
    }
    race(&mut entries, &mut buffer, ROUNDS);
    assert!(entries.iter().all(|entry| entry.contender != "tagwire" || entry.allocations == 0), "tagwire allocates");

    if std::env::args().any(|argument| argument == "--json") {
        for Entry { workload, contender, nanoseconds, .. } in &entries {
            println!(
                r#"{{"workload":"{workload}","contender":"{contender}","ns_per_frame":{:.3}}}"#,
                nanoseconds / FRAMES as f64
            );
        }
    } else {
        print_table(&entries);
        resynchronisation();
    }
}

fn race(entries: &mut [Entry], buffer: &mut [u8], rounds: usize) {
    for _ in 0..rounds {
        for entry in &mut *entries {
            let (region, start) = (Region::new(ALLOCATOR), Instant::now());
            (entry.run)(buffer);
            entry.nanoseconds = entry.nanoseconds.min(start.elapsed().as_nanos() as f64);
            entry.allocations = region.change().allocations;
        }
    }
}

fn print_table(entries: &[Entry]) {
    let workloads =
        ["decode", "encode", "stream"].map(|task| PROTOCOLS.map(|protocol| format!("{protocol}-{task}"))).concat();
    let find =
        |workload: &str, name: &str| entries.iter().find(|entry| entry.workload == workload && entry.contender == name);
    let row = |title: &str, cell: &dyn Fn(&str) -> Option<String>| {
        println!(
            "| {title:<24} |{}",
            workloads
                .iter()
                .map(|workload| format!(" {:>15} |", cell(workload).unwrap_or_default()))
                .collect::<String>()
        );
    };
    row("", &|workload| Some(workload.to_owned()));
    println!("|---|{}", "---:|".repeat(workloads.len()));
    row("slices, ns per frame", &|workload| {
        Some(format!("{:.1}", find(workload, "slices")?.nanoseconds / FRAMES as f64))
    });
    for name in ALL[1..].iter().map(|contender| contender.name).chain(["limit"]) {
        row(name, &|workload| {
            Some(format!("{:.2}", find(workload, name)?.nanoseconds / find(workload, "slices")?.nanoseconds))
        });
    }
    row("tagwire's allocations", &|workload| Some(find(workload, "tagwire")?.allocations.to_string()));
}

/// Times the stream decoder on input with no frames in it, and on ten times as much.
fn resynchronisation() {
    const SIZE: usize = 100_000;
    let mut random = fastrand::Rng::with_seed(2);
    let noise: Vec<u8> = (0..10 * SIZE).map(|_| random.u8(..)).collect();
    // As many false starts as there can be, each claiming nearly the longest frame.
    let worst = [&[0xCC_u8][..], &[0x01, 0xFF]]
        .map(|pattern| pattern.iter().copied().cycle().take(10 * SIZE).collect::<Vec<_>>());
    let decoders: [Decode; 2] = [tagwire::pieces::<tagwire_mm::Model>, tagwire::pieces::<tagwire_rf385::Model>];
    println!("\n| Input without frames | ns per byte | Time for ten times the input |\n|---|---:|---:|");
    for ((protocol, decode), worst) in PROTOCOLS.into_iter().zip(decoders).zip(&worst) {
        for (name, input) in [("random bytes", &noise), ("false starts", worst)] {
            let mut pair =
                [SIZE, 10 * SIZE].map(|size| Entry::decoding(String::new(), "tagwire", decode, &input[..size]));
            race(&mut pair, &mut [], 10);
            let [short, long] = pair.map(|entry| entry.nanoseconds);
            println!("| {protocol}, {name} | {:.1} | {:.1} |", long / (10 * SIZE) as f64, long / short);
        }
    }
}
