//! Holds the manual to the program: its `biosim` commands must work, and its links lead somewhere.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::{build_biosim, project_path};

pub fn run() -> Result<()> {
    let biosim = build_biosim()?;
    let search_path = env::var_os("PATH").unwrap_or_default();
    let folders =
        biosim.parent().map(Path::to_owned).into_iter().chain(env::split_paths(&search_path));
    let search_path = env::join_paths(folders)?;

    let (mut commands, mut links) = (0, 0);
    for page in pages()? {
        let (text, folder) = (fs::read_to_string(&page)?, tempfile::tempdir()?);
        for line in
            code_blocks(&text, "sh").flat_map(str::lines).filter(|line| line.starts_with("biosim "))
        {
            let mut shell = Command::new("bash");
            shell.args(["-o", "pipefail", "-c", line]).env("PATH", &search_path);
            let output = shell.current_dir(&folder).output()?;
            let errors = String::from_utf8_lossy(&output.stderr);
            ensure!(
                output.status.success(),
                "{}: '{line}' ended with {}\n{errors}",
                page.display(),
                output.status
            );
            commands += 1;
        }
        for target in link_targets(&text) {
            check_link(&page, target)
                .with_context(|| format!("{} links to {target}", page.display()))?;
            links += 1;
        }
    }
    ensure!(commands > 0 && links > 0, "the manual seems to be empty");
    println!("{commands} commands ran, and {links} links were followed");
    check_example_for_a_chip()
}

/// No test can run it, so it must at least be made of lines that are compiled.
fn check_example_for_a_chip() -> Result<()> {
    let page = fs::read_to_string(project_path("crates/biosim-esp32/README.md"))?;
    let firmware = fs::read_to_string(project_path("examples/esp32-board/src/main.rs"))?;
    let example =
        code_blocks(&page, "rust,ignore").next().context("biosim-esp32 has no example")?;
    for line in example.lines().map(|line| line.trim().trim_end_matches(';')) {
        ensure!(
            firmware.contains(line),
            "biosim-esp32's example has '{line}', and its firmware does not"
        );
    }
    Ok(())
}

pub fn code_blocks<'a>(markdown: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let blocks = markdown.split("```").skip(1).step_by(2);
    blocks.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Those that mdBook builds, which must be all that there are, and those outside the book.
fn pages() -> Result<Vec<PathBuf>> {
    let contents = project_path("docs/SUMMARY.md");
    let mut pages: Vec<PathBuf> = link_targets(&fs::read_to_string(&contents)?)
        .map(|page| contents.with_file_name(page))
        .collect();
    for folder in ["", "guides", "models", "reference", "contributing"] {
        for entry in fs::read_dir(contents.with_file_name(folder))? {
            let path = entry?.path();
            let is_page = path.extension() == Some("md".as_ref()) && path != contents;
            ensure!(!is_page || pages.contains(&path), "SUMMARY.md lacks {}", path.display());
        }
    }
    pages.extend(["README.md", "CONTRIBUTING.md", "crates/biosim-cli/README.md"].map(project_path));
    Ok(pages)
}

fn link_targets(markdown: &str) -> impl Iterator<Item = &str> {
    markdown.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0))
}

fn check_link(page: &Path, target: &str) -> Result<()> {
    if target.contains("://") {
        return Ok(());
    }
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    ensure!(path.exists(), "there is no such file");
    let book = project_path("docs");
    let stays_inside = path.canonicalize()?.starts_with(book.canonicalize()?);
    ensure!(stays_inside || !page.starts_with(&book), "that is not in the book that mdBook builds");
    if !anchor.is_empty() {
        let text = fs::read_to_string(path)?;
        let mut headings = text.lines().filter(|line| line.starts_with('#'));
        ensure!(headings.any(|heading| anchor_of(heading) == anchor), "there is no such heading");
    }
    Ok(())
}

fn anchor_of(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-').collect()
}
