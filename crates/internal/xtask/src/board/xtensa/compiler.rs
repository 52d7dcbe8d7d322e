//! Stands in for Espressif's compiler with upstream's, which has the same back end for Xtensa but
//! takes no assembly for it. Rust is compiled to LLVM's IR as for a user, and `llc` goes on from there.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::board::{in_board, package_folder};
use crate::{output_of, project_path, toolchain};

const TARGET: &str = "xtensa-esp32-none-elf";
/// The layout that upstream's back end has. Espressif's differs only for 128-bit integers and vectors.
const DATA_LAYOUT: &str = "e-m:e-p:32:32-i8:8:32-i16:16:32-i64:64-n32";
/// These have naked functions, whose bodies can be nothing but assembly.
const CRATES_WITH_NAKED_FUNCTIONS: [&str; 2] = ["esp-hal", "esp-rtos"];

pub struct Compiler {
    folder: PathBuf,
    patched_crates: OnceCell<Vec<PathBuf>>,
}

/// A crate, or the whole firmware, as LLVM's IR.
pub struct Module {
    pub ir: String,
    /// The search paths and libraries that build scripts gave.
    pub link_arguments: Vec<String>,
    /// The archive of `compiler_builtins`, which stays out of link-time optimisation.
    pub builtins: Option<PathBuf>,
}

impl Compiler {
    /// `purpose` names a folder, so that two checks can run at once.
    pub fn prepare(purpose: &str) -> Result<Self> {
        let rustc = |arguments: &[&str]| {
            let mut rustc =
                Command::new(toolchain::rustc_of(&toolchain::cargo_building_std("rustc")?));
            output_of(
                rustc.args(arguments).env("RUSTC_BOOTSTRAP", "1").env_remove("LD_LIBRARY_PATH"),
            )
        };
        let version = rustc(&["--version"])?;
        let folder = project_path("target/xtensa")
            .join(purpose)
            .join(version.split(' ').nth(1).unwrap_or_default());
        fs::create_dir_all(&folder)?;

        let description =
            rustc(&["-Zunstable-options", "--print=target-spec-json", "--target", TARGET])?;
        let mut description: Value = serde_json::from_str(&description)?;
        description["data-layout"] = DATA_LAYOUT.into();
        description["obj-is-bitcode"] = true.into();
        description["linker"] = "true".into();
        write_if_changed(&folder.join(TARGET).with_extension("json"), &description.to_string())?;

        let library =
            Path::new(rustc(&["--print=sysroot"])?.trim()).join("lib/rustlib/src/rust/library");
        copy_once(&library, &folder.join("library"), |_| Ok(()))?;
        let arch = fs::read_to_string(library.join("core/src/arch.rs"))?;
        let macros = arch.find("/// Inline assembly.").context("core::arch has changed")?;
        let arch = [&arch[..macros], include_str!("assembly.rs.in")].concat();
        write_if_changed(&folder.join("library/core/src/arch.rs"), &arch)?;

        Ok(Self { folder, patched_crates: OnceCell::new() })
    }

    /// Copies of the crates that upstream's compiler cannot take as they are.
    fn patched_crates(&self) -> Result<&[PathBuf]> {
        if let Some(copies) = self.patched_crates.get() {
            return Ok(copies);
        }
        let patch = |name| {
            let source = package_folder(crate::board::BOARD, name)?;
            let copy = self.folder.join(source.file_name().unwrap_or_default());
            copy_once(&source, &copy, |copy| dress_naked_functions(&copy.join("src")))?;
            Ok(copy)
        };
        let copies = CRATES_WITH_NAKED_FUNCTIONS.into_iter().map(patch).collect::<Result<_>>()?;
        Ok(self.patched_crates.get_or_init(|| copies))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Builds in the firmware's folder, so with its flags and profile. `flags` are for the last crate.
    pub fn compile(&self, selection: &[&str], flags: &[&str]) -> Result<Module> {
        let mut cargo = toolchain::cargo_building_std("rustc")?;
        in_board(&mut cargo)?.arg(format!("--config=paths={:?}", self.patched_crates()?));
        self.compile_with(cargo, selection, flags)
    }

    /// As [`compile`](Self::compile), with a `cargo rustc` that is in any folder.
    pub fn compile_with(
        &self,
        mut cargo: Command,
        selection: &[&str],
        flags: &[&str],
    ) -> Result<Module> {
        cargo.env("__CARGO_TESTS_ONLY_SRC_ROOT", self.path("library"));
        cargo
            .args(["-Zjson-target-spec", "--target"])
            .arg(self.path(TARGET).with_extension("json"));
        // Named after the request, as cargo leaves a crate alone whose source and flags are the same.
        let name = [selection, flags]
            .concat()
            .concat()
            .replace(|letter: char| !letter.is_alphanumeric(), "");
        let ir = self.path(&format!("{name}.ll"));
        cargo.arg("--message-format=json-render-diagnostics").args(selection).arg("--").args(flags);
        let messages = output_of(cargo.arg(format!("--emit=llvm-ir={}", ir.display())))?;

        let (mut link_arguments, mut builtins) = (Vec::new(), None);
        for message in messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok())
        {
            if message["target"]["name"] == "compiler_builtins" {
                builtins = message["filenames"][0].as_str().map(PathBuf::from);
            }
            for (key, flag) in [("linked_paths", "-L"), ("linked_libs", "-l")] {
                let values =
                    message[key].as_array().into_iter().flatten().filter_map(Value::as_str);
                // Each may be led by its kind, as in `static=phy`.
                let names =
                    values.map(|value| value.split_once('=').map_or(value, |(_, name)| name));
                link_arguments.extend(names.map(|name| format!("{flag}{name}")));
            }
        }
        Ok(Module { ir: fs::read_to_string(ir)?, link_arguments, builtins })
    }

    /// Makes an object file, and returns it with the back end's remarks on each function's stack frame.
    pub fn generate_code(
        &self,
        module: &Module,
        name: &str,
        features: &str,
    ) -> Result<(PathBuf, String)> {
        let [source, object] =
            ["ll", "o"].map(|extension| self.path(name).with_extension(extension));
        // Upstream misaligns the literals of functions that share a section, so each in RAM gets its own.
        let mut parts = module.ir.split(r#"section ".rwtext""#);
        let first = parts.next().unwrap_or_default().to_owned();
        fs::write(
            &source,
            parts.enumerate().fold(first, |ir, (index, part)| {
                ir + &format!(r#"section ".rwtext.{index}"{part}"#)
            }),
        )?;
        let mut llc = llc(&source, features);
        llc.args(["--data-sections", "--filetype=obj", "--pass-remarks-analysis=prologepilog"]);
        let remarks = run_llc(llc.arg("-o").arg(&object))
            .with_context(|| format!("Xtensa's back end stopped on {name}"))?;
        Ok((object, remarks))
    }
}

pub fn llc(module: &Path, features: &str) -> Command {
    let mut llc = Command::new("llc-22");
    llc.args(["-O2", "--function-sections", &format!("--mattr={features}")]).arg(module);
    llc
}

/// Gives its remarks.
pub fn run_llc(llc: &mut Command) -> Result<String> {
    let output = llc.output().context("cannot run llc-22, of Debian's llvm-22")?;
    let remarks = String::from_utf8_lossy(&output.stderr).into_owned();
    let is_complaint = |line: &&str| {
        line.to_lowercase().contains("error") && !line.starts_with("remark:")
            || line.contains("on function")
    };
    let complaints: Vec<_> = remarks.lines().filter(is_complaint).take(3).collect();
    ensure!(output.status.success(), "{}", complaints.join("\n"));
    Ok(remarks)
}

/// Writing the same text again would make cargo build everything again.
fn write_if_changed(path: &Path, text: &str) -> Result<()> {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::write(path, text)?;
    }
    Ok(())
}

fn copy_once(source: &Path, copy: &Path, edit: impl Fn(&Path) -> Result<()>) -> Result<()> {
    if !copy.exists() {
        let draft = tempfile::tempdir_in(copy.parent().unwrap_or(copy))?;
        let draft = draft.path().join("copy");
        output_of(Command::new("cp").arg("-RL").args([source, &draft]))?;
        edit(&draft)?;
        fs::rename(draft, copy)?;
    }
    Ok(())
}

fn dress_naked_functions(folder: &Path) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            dress_naked_functions(&path)?;
        } else if path.extension() == Some("rs".as_ref()) {
            // Cargo shows a copy's warnings as it does our own.
            let lints = if path.ends_with("src/lib.rs") { "#![allow(warnings)]\n" } else { "" };
            let source = fs::read_to_string(&path)?.replace("#[unsafe(naked)]", "");
            fs::write(&path, [lints, &source].concat())?;
        }
    }
    Ok(())
}
