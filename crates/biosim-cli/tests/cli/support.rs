use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

pub const BIOSIM: &str = env!("CARGO_BIN_EXE_biosim");

/// An empty folder to run the program in.
pub struct Folder(TempDir);

pub struct Outcome {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BIOSIM);
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    pub fn attempt(&self, arguments: &str) -> Outcome {
        outcome(&mut self.command(arguments))
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Outcome {
        let outcome = self.attempt(arguments);
        assert!(outcome.succeeded, "{arguments}: {}", outcome.stderr);
        outcome
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

pub fn outcome(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        succeeded: output.status.success(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

pub struct Table {
    pub header: String,
    pub rows: Vec<Vec<f64>>,
}

impl Table {
    pub fn parse(text: &str) -> Self {
        let mut lines = text.lines();
        let header = lines.next().unwrap().to_owned();
        Self {
            header,
            rows: lines
                .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
                .collect(),
        }
    }

    /// The CSV that `biosim generate` prints for these arguments.
    #[track_caller]
    pub fn generated(arguments: &str) -> Self {
        Self::parse(&Folder::new().run(&format!("generate {arguments}")).stdout)
    }

    pub fn column(&self, name: &str) -> Vec<f64> {
        let index = self.header.split(',').position(|each| each == name).unwrap();
        self.rows.iter().map(|row| row[index]).collect()
    }
}

pub fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}
