//! Checks a definition, leaving out what it inherits but can't use. That lets a file outlive the growth of its base.

use std::cell::OnceCell;

use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Model;
use crate::source::Source;
use crate::syntax::{Loader, Loss, Part};

/// Leaving one part out can orphan another, so checking is repeated, at most this often.
const MAX_ROUNDS: usize = 32;

/// One check of a file.
pub(crate) struct Attempt {
    pub model: Option<Model>,
    pub loader: Loader,
}

/// An inherited part that is in the way.
#[derive(Clone)]
struct Obstacle {
    part: Part,
    /// Whether it goes even if `without` is not the cause.
    gives_way: bool,
    reason: String,
}

pub(crate) fn check(source: &Source) -> Attempt {
    let mut left_out = Vec::new();
    let mut attempt = settle(source, &mut left_out);
    if let Some(model) = &mut attempt.model {
        let describe = |one: &Obstacle| format!("`{}` is not inherited: {}", one.part.path.join("."), one.reason);
        model.left_out = left_out.iter().map(describe).collect();
    }
    attempt
}

fn settle(source: &Source, left_out: &mut Vec<Obstacle>) -> Attempt {
    let first = Attempt::new(source, left_out, false);
    let Some(base) = first.loader.base.as_ref().filter(|_| !first.loader.errors.is_empty()) else { return first };
    let base = settle(base, left_out).loader;
    if !base.errors.is_empty() {
        return first;
    }
    clear(source, left_out, &base.sources, false)
}

/// Leaves obstacles out until there is none that may go. With `is_bare` the file adds nothing, so all may.
fn clear(source: &Source, left_out: &mut Vec<Obstacle>, inherited: &[Source], is_bare: bool) -> Attempt {
    for _ in 0..MAX_ROUNDS {
        let attempt = Attempt::new(source, left_out, is_bare);
        let orphans = OnceCell::new();
        let is_orphan = |part: &Part| {
            let orphans = orphans.get_or_init(|| {
                let mut orphans = left_out.clone();
                clear(source, &mut orphans, inherited, true);
                orphans
            });
            orphans.iter().any(|orphan| orphan.part.holds(part))
        };
        let mut found: Vec<Obstacle> = Vec::new();
        for obstacle in attempt.loader.errors.iter().filter_map(|error| attempt.obstacle(error, inherited)) {
            let is_new = found.iter().all(|known| known.part != obstacle.part);
            if is_new && (is_bare || obstacle.gives_way || is_orphan(&obstacle.part)) {
                found.push(obstacle);
            }
        }
        if found.is_empty() {
            return attempt;
        }
        left_out.append(&mut found);
    }
    Attempt::new(source, left_out, is_bare)
}

impl Attempt {
    fn new(source: &Source, left_out: &[Obstacle], is_bare: bool) -> Self {
        let mut loader = Loader::new(left_out.iter().map(|one| one.part.clone()).collect(), is_bare);
        let file = loader.load(source.clone()).filter(|_| !loader.broken.is_total);
        let model = file.and_then(|file| crate::check::check(&file, loader.broken.clone(), &mut loader.errors));
        Self { model, loader }
    }

    /// The inherited part that an error is about. Of two things that can't both be, it is the one from further up.
    fn obstacle(&self, error: &Diagnostic, inherited: &[Source]) -> Option<Obstacle> {
        let own = error.place()?;
        let rival = error.rival().filter(|(_, other)| other.file() != own.file());
        let place = rival.map_or(own, |(_, other)| own.max(other));
        let file = &self.loader.sources[place.file()].name;
        inherited.iter().find(|source| source.name == *file)?;
        let (part, loss) = Part::around(file, self.loader.trees.get(&place.file())?, place, place != own)?;
        // A clash of Rust names is no reason to lose a message: the file's own name is easily changed.
        let is_outranked = rival.is_some_and(|(code, _)| code != Code::RustName);
        Some(Obstacle { part, gives_way: loss == Loss::Growth || is_outranked, reason: error.message().to_owned() })
    }
}
