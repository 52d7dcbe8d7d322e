//! The source keeps to its layers.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 10] = [
    "numeric",
    "names",
    "model",
    "physiology",
    "subjects",
    "output",
    "artifacts",
    "signals",
    "catalogue",
    "scenario",
];

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() { entries(&path).into_iter().flat_map(sources).collect() } else { vec![path] }
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(entries(&root).len(), LAYERS.len() + 1, "only the layers stand beside lib.rs");
    for (height, layer) in LAYERS.iter().enumerate() {
        for file in
            sources(root.join(layer)).into_iter().filter(|file| file.extension().unwrap() == "rs")
        {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let is_below = LAYERS[..=height].iter().any(|lower| path.starts_with(lower));
                // A macro that users call must name what is public.
                let is_for_users =
                    text.contains("#[macro_export]") && !path.starts_with(char::is_lowercase);
                assert!(is_below || is_for_users, "{} uses crate::{path}", file.display());
            }
        }
    }
}

/// A method that a wrapper did not pass on would compile, and take the trait's default.
#[test]
fn the_forwarding_macro_has_every_method_of_the_trait() {
    let methods = |text: &'static str| -> Vec<&str> {
        let declarations = text.lines().filter_map(|line| line.trim_start().strip_prefix("fn "));
        declarations.map(|rest| rest.split(['(', '<']).next().unwrap()).collect()
    };
    let source = include_str!("../../src/model/signal_model.rs");
    let declared =
        source.split_once("pub trait SignalModel {").unwrap().1.split_once("\n}").unwrap().0;
    let forwarded = methods(include_str!("../../src/model/forward.rs"));
    let left: Vec<_> =
        methods(declared).into_iter().filter(|own| !forwarded.contains(own)).collect();
    assert_eq!(
        left,
        ["choose", "choice"],
        "only these two are generic, and call `set` and `setting`"
    );
}
