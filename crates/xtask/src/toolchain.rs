//! Finds a compiler for a target: rustup's if the target is installed, and Debian's otherwise.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::output_of;

const DEBIAN_BIN: &str = "/usr/bin";
const DEBIAN_RUST_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";

/// `cargo SUBCOMMAND --release --target TARGET`.
pub fn cargo_for(target: &str, subcommand: &str) -> Result<Command> {
    let libraries =
        output_of(Command::new("rustc").args(["--print", "target-libdir", "--target", target]))?;
    let mut cargo = if Path::new(libraries.trim()).is_dir() {
        let mut cargo = Command::new("cargo");
        cargo.arg(subcommand);
        cargo
    } else {
        debian_cargo(target, subcommand).with_context(|| {
            format!(
                "there is no compiler for {target}: run 'rustup target add {target}', or install Debian's \
                 rustc-web, cargo-web, rust-web-src, rust-web-clippy and lld-22"
            )
        })?
    };
    cargo.args(["--quiet", "--locked", "--release", "--target", target]);
    Ok(cargo)
}

/// Debian ships no libraries for these targets and no `rust-lld`, so this builds `core` from source.
fn debian_cargo(target: &str, subcommand: &str) -> Option<Command> {
    let tool = |name: &str| Some(Path::new(DEBIAN_BIN).join(name)).filter(|path| path.exists());
    let linker = tool(if target.starts_with("wasm") { "wasm-ld-22" } else { "ld.lld-22" })?;
    Path::new(DEBIAN_RUST_SOURCE).is_dir().then_some(())?;
    // Its cargo takes the first rustc and clippy that it finds.
    let path = env::var_os("PATH")?;
    let path =
        env::join_paths([PathBuf::from(DEBIAN_BIN)].into_iter().chain(env::split_paths(&path)))
            .ok()?;

    let mut cargo = Command::new(tool("cargo")?);
    cargo
        .args([subcommand, "-Zbuild-std=core"])
        .env("PATH", path)
        .env("RUSTC", tool("rustc")?)
        .env("RUSTC_BOOTSTRAP", "1")
        .env(format!("CARGO_TARGET_{}_LINKER", target.to_uppercase().replace('-', "_")), linker)
        .env_remove("CARGO")
        .env_remove("LD_LIBRARY_PATH");
    Some(cargo)
}
