//! Makes the two documents that the server holds, plain and compressed: the page, as one file so
//! that a phone needs only one of the board's few sockets for it, and the catalogue.

use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::{env, fs};

use flate2::Compression;
use flate2::write::GzEncoder;

/// Each comes after those that it imports.
const MODULES: &[&str] = &[
    "dom", "memory", "keys", "awake", "snapshot", "embedded", "protocol", "signals", "history",
    "scales", "grid", "scope", "numbers", "sound", "limits", "alarms", "sheet", "slider",
    "sliders", "guard", "chooser", "findings", "prepared", "rescue", "scenario", "record", "quiz",
    "tools", "controls", "main",
];
const MOST_COMPRESSED_BYTES: usize = 60_000;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=page");
    let (script, style) = (script()?, read("style.css")?);
    let page = read("index.html")?
        .replace(r#"<link rel="stylesheet" href="style.css">"#, &format!("<style>{style}</style>"))
        .replace(r#" src="main.js">"#, &format!(">{script}"));
    let hash = |text: &str| data_encoding::BASE64.encode(&lhash::sha256(text.as_bytes()));
    println!(
        "cargo::rustc-env=BIOSIM_PAGE_POLICY=default-src 'none'; script-src 'sha256-{}'; \
         style-src 'sha256-{}'; img-src data:; connect-src 'self' ws:; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'none'",
        hash(&script),
        hash(&style),
    );
    store("page.html", &page)?;
    store("catalogue.json", &read("catalogue.json")?)
}

/// A browser hashes the text with line feeds alone, whatever a checkout has made of them.
fn read(name: &str) -> Result<String, Box<dyn Error>> {
    Ok(fs::read_to_string(Path::new("page").join(name))?.replace("\r\n", "\n"))
}

/// The modules as one. For this, each import is a line of its own and no two top-level names are alike.
fn script() -> Result<String, Box<dyn Error>> {
    let mut script = String::new();
    for module in MODULES {
        for line in
            read(&format!("{module}.js"))?.lines().filter(|line| !line.starts_with("import "))
        {
            script += line.strip_prefix("export ").unwrap_or(line);
            script.push('\n');
        }
    }
    Ok(script)
}

fn store(name: &str, text: &str) -> Result<(), Box<dyn Error>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(text.as_bytes())?;
    let compressed = encoder.finish()?;
    if compressed.len() > MOST_COMPRESSED_BYTES {
        return Err(format!(
            "{name} is {} bytes compressed, too much for a board",
            compressed.len()
        )
        .into());
    }
    let folder = env::var("OUT_DIR")?;
    fs::write(Path::new(&folder).join(name), text)?;
    Ok(fs::write(Path::new(&folder).join(format!("{name}.gz")), compressed)?)
}
