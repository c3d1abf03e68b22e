//! The `tagwire` command.

fn main() -> std::process::ExitCode {
    tagwire::main()
}
