//! Builds the monitor as one HTML file, with the instrument inside it as WebAssembly.

use std::fs;

use anyhow::{Context, Result};

use crate::{lint, output_of, project_path, toolchain};

const TARGET: &str = "wasm32-unknown-unknown";
const BUILD_FOLDER: &str = "target/page";
const FILE: &str = "target/biosim.html";
const SCRIPT: &str = r#"<script type="module">"#;
const CHARACTER_SET: &str = r#"<meta charset="utf-8">"#;
/// The browser itself then keeps the file from using the network.
const POLICY: &str = r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:; worker-src blob:">"#;

pub fn run(is_linted: bool) -> Result<()> {
    let mut cargo = toolchain::cargo_for(TARGET, "build")?;
    cargo
        .args(["--package", "biosim-wasm", "--target-dir", BUILD_FOLDER])
        .current_dir(project_path(""));
    // For size, in the place of the settings that make the program quick to build.
    cargo.args(
        [
            "opt-level='s'",
            "lto=true",
            "strip=true",
            "package.'*'.opt-level='s'",
            "package.biosim-core.opt-level='s'",
            "package.libm.opt-level='s'",
        ]
        .map(|setting| format!("--config=profile.release.{setting}")),
    );
    if is_linted {
        lint::while_building(&mut cargo)?;
    }
    output_of(&mut cargo)?;
    let module =
        fs::read(project_path(BUILD_FOLDER).join(TARGET).join("release/biosim_wasm.wasm"))?;

    let page = biosim_web::documents::PAGE.replacen(
        CHARACTER_SET,
        &format!("{CHARACTER_SET}\n{POLICY}"),
        1,
    );
    let (before, after) = page.split_once(SCRIPT).context("the page has no script")?;
    let code = data_encoding::BASE64.encode(&module);
    let whole = format!(
        r#"{before}<script id="instrument" type="text/plain">{code}</script>{SCRIPT}{after}"#
    );
    fs::write(project_path(FILE), &whole)?;
    println!("{FILE} is the monitor, in {} KB. Open it in a browser.", whole.len() / 1000);
    Ok(())
}
