//! Finds a compiler for a target: rustup's if the target is installed, and Debian's otherwise.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::output_of;

const DEBIAN_BIN: &str = "/usr/bin";
const DEBIAN_RUST_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";
const DEBIAN_PACKAGES: &str = "rustc-web, cargo-web, rust-web-src, rust-web-clippy and lld-22";
const BUILD_STD: &str = "CARGO_UNSTABLE_BUILD_STD";
const ALWAYS: [&str; 3] = ["--quiet", "--locked", "--release"];

/// `cargo SUBCOMMAND --release --target TARGET`.
pub fn cargo_for(target: &str, subcommand: &str) -> Result<Command> {
    let libraries =
        output_of(Command::new("rustc").args(["--print", "target-libdir", "--target", target]))?;
    let mut cargo = if Path::new(libraries.trim()).is_dir() {
        let mut cargo = Command::new("cargo");
        cargo.arg(subcommand).args(ALWAYS);
        cargo
    } else {
        // Debian has no `rust-lld`.
        let linker =
            debian_tool(if target.starts_with("wasm") { "wasm-ld-22" } else { "ld.lld-22" });
        let (mut cargo, linker) = debian_cargo(subcommand).zip(linker).with_context(|| {
            format!("there is no compiler for {target}: run 'rustup target add {target}', or install Debian's {DEBIAN_PACKAGES}")
        })?;
        cargo.env(
            format!("CARGO_TARGET_{}_LINKER", target.to_uppercase().replace('-', "_")),
            linker,
        );
        cargo
    };
    cargo.args(["--target", target]);
    Ok(cargo)
}

/// `cargo SUBCOMMAND --release`, for a target that has no prebuilt libraries anywhere.
pub fn cargo_building_std(subcommand: &str) -> Result<Command> {
    if let Some(cargo) = debian_cargo(subcommand) {
        return Ok(cargo);
    }
    let sysroot = output_of(Command::new("rustc").args(["--print", "sysroot"]))?;
    ensure!(
        Path::new(sysroot.trim()).join("lib/rustlib/src").is_dir(),
        "this needs Rust's source: run 'rustup component add rust-src', or install Debian's {DEBIAN_PACKAGES}"
    );
    Ok(building_std(Command::new("cargo"), subcommand))
}

/// Makes a build run clippy too, on every crate that is not a registry's. `cargo clippy` would
/// compile all the dependencies once more, and pass over our crates of other workspaces.
pub fn linting(cargo: &mut Command) -> &mut Command {
    cargo.env("RUSTC_WRAPPER", "clippy-driver").env("CLIPPY_ARGS", "-Dwarnings")
}

/// For a firmware with a heap, where the standard libraries are built too.
pub fn with_alloc(cargo: &mut Command) -> &mut Command {
    cargo.env(BUILD_STD, "core,alloc")
}

/// The compiler that one of these commands will use.
pub fn rustc_of(cargo: &Command) -> OsString {
    let chosen = cargo.get_envs().find_map(|(name, value)| value.filter(|_| name == "RUSTC"));
    chosen.unwrap_or("rustc".as_ref()).to_owned()
}

fn building_std(mut cargo: Command, subcommand: &str) -> Command {
    cargo.arg(subcommand).args(ALWAYS).env("RUSTC_BOOTSTRAP", "1").env(BUILD_STD, "core");
    cargo
}

fn debian_tool(name: &str) -> Option<PathBuf> {
    Some(Path::new(DEBIAN_BIN).join(name)).filter(|path| path.exists())
}

fn debian_cargo(subcommand: &str) -> Option<Command> {
    Path::new(DEBIAN_RUST_SOURCE).is_dir().then_some(())?;
    // Its cargo takes the first rustc and clippy that it finds.
    let path = env::var_os("PATH")?;
    let path =
        env::join_paths([PathBuf::from(DEBIAN_BIN)].into_iter().chain(env::split_paths(&path)))
            .ok()?;
    let mut cargo = building_std(Command::new(debian_tool("cargo")?), subcommand);
    cargo
        .env("PATH", path)
        .env("RUSTC", debian_tool("rustc")?)
        .env_remove("CARGO")
        .env_remove("LD_LIBRARY_PATH");
    Some(cargo)
}
