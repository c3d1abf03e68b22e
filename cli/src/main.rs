//! The `tagwire` command.

fn main() -> std::process::ExitCode {
    tagwire::run(std::env::args_os()).into()
}
