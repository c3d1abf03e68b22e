//! Asks before anything that can't be undone.

use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result, ensure};

use crate::failure::usage;

#[derive(clap::Args)]
pub struct Consent {
    /// Don't ask first, as before something that can't be undone
    #[arg(long, short)]
    yes: bool,
}

impl Consent {
    /// Fails if there will be no way to get the user's consent to `action`.
    pub fn can_ask(&self, action: &str) -> Result<()> {
        if self.yes || has_terminal() {
            Ok(())
        } else {
            Err(usage(format!("{action} can't be undone; add `--yes` to go ahead")))
        }
    }

    /// Fails unless the user agrees to `action`, by flag or on a terminal.
    pub fn require(&self, action: &str) -> Result<()> {
        self.can_ask(action)?;
        ensure!(self.yes || agrees(&format!("Careful: {action} can't be undone. "))?, "nothing was sent to do that");
        Ok(())
    }

    /// Asks before changes that have just been shown, if there is a terminal to ask on.
    pub fn confirm(&self) -> Result<()> {
        ensure!(self.yes || !has_terminal() || agrees("")?, "nothing was changed");
        Ok(())
    }
}

fn has_terminal() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

fn agrees(warning: &str) -> Result<bool> {
    write!(io::stderr(), "{warning}Go ahead? [y/N] ")?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer).context("the answer can't be read")?;
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}
