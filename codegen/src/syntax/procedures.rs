//! The keys for tag access, configuration and probing.

use super::keys::keys;
use super::shapes::{At, Map, OneOrMore, OrMap, Word};
use super::simulation::{Action, Picks, Simulate};

keys! {
    /// What a command does to a tag, for the client and for the simulator. Each path names a field of the request.
    struct Access {
        /// The answer's bytes that are read from the tag.
        reads: Option<Word>,
        /// The bytes that are written to it.
        writes: Option<Word>,
        /// The memory bank.
        bank: Option<Word>,
        /// The first word.
        start: Option<Word>,
        /// How many words to read.
        length: Option<Word>,
        /// The bytes that become the tag's EPC, where the reader mends the PC word.
        renames: Option<Word>,
        /// The 20 bits of a Gen2 Lock, or the fields that stand for them.
        locks: Option<At<OrMap<Word, Locks>>>,
        /// `kill`, or `search` for a command that finds tags that the inventory can't report.
        does: Option<At<Action>>,
        /// The tag's password; the field called `password` if left out.
        password: Option<Word>,
        /// How the request names its tag. The client uses the first.
        picks: Option<Picks>,
        /// How the request names the tag of later commands. The client uses the first.
        selects: Option<Picks>,
        /// The request that drops that selection, where no getter shows it.
        clear: Option<Word>,
        /// The request's other values, as the command line writes them.
        with: Option<Word>,
    }

    /// A lock in two fields: `action`, and `mask` or `area`.
    struct Locks {
        /// Gen2's ten mask bits. `action` is then its ten action bits.
        mask: Option<Word>,
        /// What to lock.
        area: Option<Word>,
        /// Its values for the kill password, the access password, and the EPC, TID and user banks.
        areas: Option<At<Vec<Word>>>,
        /// What to do with it.
        action: Word,
        /// Its values for open, open for good, locked, and locked for good.
        actions: Option<At<Vec<Word>>>,
    }

    /// A part of the reader's configuration.
    #[derive(Default)]
    struct Block {
        /// The request that reads it.
        get: Word,
        /// The request that changes it, or `none`. If left out, those whose values the getter shows.
        set: Option<Word>,
        /// The reply's fields that hold the transmit power.
        power: Option<OneOrMore<Word>>,
        /// The reply's field that holds the radio's region.
        region: Option<Word>,
        /// That field's value for each region, and then any `FIELD=VALUE` beside it that goes with it.
        regions: Option<At<Map<Word>>>,
        /// The reply's fields whose change can cut the line, such as the address, the speed and the network.
        can_cut_line: Option<OneOrMore<Word>>,
        /// The request that puts a change into effect.
        apply: Option<Word>,
        /// The request without which a change ends with a restart, or `none` if it does so anyway.
        store: Option<Word>,
        /// Whether a change takes effect only after a restart.
        needs_restart: Option<bool>,
    }

    /// A harmless request that shows whether a reader is of this model.
    struct Probe {
        /// The request.
        send: Word,
        /// What must hold for its reply. It can name settings, which probing then finds out.
        r#if: Option<Word>,
    }
}

impl Access {
    /// The keys of `simulate`, with those that both have taken from here.
    pub fn over(&self, simulate: Simulate) -> Simulate {
        let own = self.clone();
        let lock = own.locks.map(|locks| At { place: locks.place, value: Action::Lock });
        Simulate {
            reads: own.reads.or(simulate.reads),
            writes: own.writes.or(simulate.writes),
            bank: own.bank.or(simulate.bank),
            start: own.start.or(simulate.start),
            length: own.length.or(simulate.length),
            renames: own.renames.or(simulate.renames),
            does: own.does.or(lock).or(simulate.does),
            picks: own.picks.or(simulate.picks),
            selects: own.selects.or(simulate.selects),
            ..simulate
        }
    }
}
