//! Asks before anything that can't be undone.

use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result, ensure};

use crate::failure::usage;

#[derive(clap::Args)]
pub struct Consent {
    /// Don't ask before something that can't be undone
    #[arg(long, short)]
    yes: bool,
}

impl Consent {
    /// Fails unless the user agrees to `action`, by flag or on a terminal.
    pub fn require(&self, action: &str) -> Result<()> {
        if self.yes {
            return Ok(());
        }
        if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
            return Err(usage(format!("{action} can't be undone; add `--yes` to go ahead")));
        }
        write!(io::stderr(), "Careful: {action} can't be undone. Go ahead? [y/N] ")?;
        let mut answer = String::new();
        io::stdin().read_line(&mut answer).context("the answer can't be read")?;
        ensure!(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"), "nothing was sent");
        Ok(())
    }
}
