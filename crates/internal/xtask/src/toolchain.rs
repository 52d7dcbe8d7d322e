//! Finds a compiler for a target: rustup's if the target is installed, and otherwise a second
//! installation that has Rust's source.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{output_of, project_path};

/// Where `.ci/run` puts conda-forge's Rust, which takes a third less time than Debian's.
const CONDA_FORGE: &str = "target/rust";
const DEBIAN: &str = "/usr";
const RUST_SOURCE: &str = "lib/rustlib/src/rust/library";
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
        second_cargo_for(target, subcommand).with_context(|| {
            format!("there is no compiler for {target}: run 'rustup target add {target}', or install Debian's {DEBIAN_PACKAGES}")
        })?
    };
    cargo.args(["--target", target]);
    Ok(cargo)
}

/// `cargo SUBCOMMAND --release`, for a target that has no prebuilt libraries anywhere.
pub fn cargo_building_std(subcommand: &str) -> Result<Command> {
    if let Some(cargo) = second_rust().and_then(|rust| cargo_in(&rust, subcommand)) {
        return Ok(cargo);
    }
    let sysroot = output_of(Command::new("rustc").args(["--print", "sysroot"]))?;
    ensure!(
        Path::new(sysroot.trim()).join("lib/rustlib/src").is_dir(),
        "this needs Rust's source: run 'rustup component add rust-src', or install Debian's {DEBIAN_PACKAGES}"
    );
    Ok(building_std(Command::new("cargo"), subcommand))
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

fn second_rust() -> Option<PathBuf> {
    let is_whole =
        |rust: &PathBuf| rust.join(RUST_SOURCE).is_dir() && rust.join("bin/cargo").exists();
    [project_path(CONDA_FORGE), PathBuf::from(DEBIAN)].into_iter().find(is_whole)
}

fn second_cargo_for(target: &str, subcommand: &str) -> Option<Command> {
    let rust = second_rust()?;
    let mut cargo = cargo_in(&rust, subcommand)?;
    if rust.join("lib/rustlib").join(target).is_dir() {
        cargo.env_remove(BUILD_STD);
    }
    // Debian has no `rust-lld`.
    if rust == Path::new(DEBIAN) {
        let name = if target.starts_with("wasm") { "wasm-ld-22" } else { "ld.lld-22" };
        let linker = Some(rust.join("bin").join(name)).filter(|linker| linker.exists())?;
        cargo.env(
            format!("CARGO_TARGET_{}_LINKER", target.to_uppercase().replace('-', "_")),
            linker,
        );
    }
    Some(cargo)
}

fn cargo_in(rust: &Path, subcommand: &str) -> Option<Command> {
    let tools = rust.join("bin");
    // Its cargo takes the first rustc and clippy that it finds.
    let path = env::var_os("PATH")?;
    let path = env::join_paths([tools.clone()].into_iter().chain(env::split_paths(&path))).ok()?;
    let mut cargo = building_std(Command::new(tools.join("cargo")), subcommand);
    cargo
        .env("PATH", path)
        .env("RUSTC", tools.join("rustc"))
        .env_remove("CARGO")
        .env_remove("LD_LIBRARY_PATH");
    Some(cargo)
}
