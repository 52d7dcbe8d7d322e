//! Where `--realtime` sends its rows.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use biosim::{Description, Observer, Output, Stream};
use serial2::SerialPort;

use super::Arguments;
use crate::{note, output, stdout};

const USUAL_BAUD: u32 = 115_200;
/// With its start and stop bits.
const BITS_PER_BYTE: f64 = 10.0;

struct Notes;

impl Observer for Notes {
    fn note(&mut self, text: &str) {
        note(text);
    }
}

pub fn write(stream: &Stream<'_>, arguments: &Arguments) -> Result<()> {
    let samples_path = output::file(arguments.output.as_deref());
    let events_path = output::file(arguments.events.as_deref());
    ensure!(
        arguments.events.is_none() || samples_path.map(real_path) != events_path.map(real_path),
        "the samples and the events cannot both go to one place; give each a file of its own"
    );
    for path in samples_path.into_iter().chain(events_path) {
        ensure!(
            arguments.input.as_deref().map(real_path) != Some(real_path(path)),
            "{} is being read; give the output another name",
            path.display()
        );
    }
    let port_path = samples_path.filter(|path| arguments.baud.is_some() || may_be_a_port(path));
    let file_paths = [samples_path.filter(|_| port_path.is_none()), events_path];
    file_paths.into_iter().flatten().try_for_each(check_csv_or_device)?;
    let port =
        port_path.map(|path| open_port(path, arguments.baud, stream.description())).transpose()?;
    let [samples, events] = growing_files(file_paths)?;
    let samples = port.or(samples).unwrap_or_else(stdout::alone);
    let events = events.or_else(|| arguments.events.is_some().then(stdout::alone));
    Ok(stream.write_in_real_time(samples, events, &mut Notes)?)
}

/// One name for each place, whether or not a file is there yet.
fn real_path(path: &Path) -> PathBuf {
    let in_real_folder = || {
        Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

fn is_csv(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

/// A device or a named pipe.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|about| !about.is_file() && !about.is_dir())
}

fn check_csv_or_device(path: &Path) -> Result<()> {
    ensure!(
        is_csv(path) || is_special(path),
        "--realtime writes CSV, and {} is not a .csv file, a named pipe or a serial port that exists",
        path.display()
    );
    Ok(())
}

/// They are written in place, so that another program can follow them. Neither is emptied until both are open.
fn growing_files(paths: [Option<&Path>; 2]) -> Result<[Option<Output>; 2]> {
    let open = |path: Option<&Path>, empties: bool| {
        let Some(path) = path else { return Ok(None) };
        let file = File::options().write(true).create(true).truncate(empties).open(path);
        let file = file.map_err(|cause| anyhow!("cannot write {}: {cause}", path.display()))?;
        anyhow::Ok(Some(Output::new(path.display().to_string(), file)))
    };
    // Opening a pipe twice would end it for its reader.
    for path in paths {
        open(path.filter(|path| !is_special(path)), false)?;
    }
    Ok([open(paths[0], true)?, open(paths[1], true)?])
}

#[cfg(unix)]
fn may_be_a_port(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    path.metadata().is_ok_and(|about| about.file_type().is_char_device())
        && path != "/dev/null"
        && path != "/dev/stdout"
}

#[cfg(not(unix))]
fn may_be_a_port(path: &Path) -> bool {
    path.extension().is_none()
}

fn open_port(path: &Path, baud: Option<u32>, description: &Description) -> Result<Output> {
    let (baud, needed) = (baud.unwrap_or(USUAL_BAUD), needed_baud(description));
    ensure!(
        f64::from(baud) >= needed,
        "these rows need about {needed:.0} baud, and the port has {baud}; raise --baud or lower --rate"
    );
    let port = SerialPort::open(path, baud)
        .map_err(|cause| anyhow!("cannot open the serial port {}: {cause}", path.display()))?;
    Ok(Output::new(path.display().to_string(), Port(port)))
}

/// A time such as `1234.568` and a line feed, and for each channel a cell such as `,-0.012345`.
fn needed_baud(description: &Description) -> f64 {
    let row_bytes = 9 + 10 * description.columns().len();
    row_bytes as f64 * BITS_PER_BYTE * description.rate().hz()
}

struct Port(SerialPort);

impl Write for Port {
    /// Waits for as long as the other end holds it up.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.0.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::TimedOut => {}
                outcome => return outcome,
            }
        }
    }

    /// The port sends what it has been given, and waiting for that would only leave gaps.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
