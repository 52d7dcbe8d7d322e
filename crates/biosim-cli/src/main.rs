//! The `biosim` program.

fn main() -> std::process::ExitCode {
    biosim_cli::run(std::env::args_os()).into()
}
