//! Where `--realtime` sends its rows.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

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
        arguments.events.is_none() || samples_path != events_path,
        "the samples and the events cannot both go to one place; give one of them a file"
    );
    for path in samples_path.iter().chain(&events_path) {
        let is_read = |input: &Path| {
            path.canonicalize()
                .is_ok_and(|path| input.canonicalize().is_ok_and(|input| input == path))
        };
        ensure!(
            !arguments.input.as_deref().is_some_and(is_read),
            "{} is being read; give the output another name",
            path.display()
        );
    }
    events_path.map(check_csv_or_device).transpose()?;
    let samples = match samples_path {
        Some(path) => port_or_file(path, arguments.baud, stream.description())?,
        None => stdout::alone(),
    };
    let events =
        arguments.events.as_ref().map(|_| events_path.map_or(Ok(stdout::alone()), growing_file));
    Ok(stream.write_in_real_time(samples, events.transpose()?, &mut Notes)?)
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

/// It is written in place, so that another program can follow it.
fn growing_file(path: &Path) -> Result<Output> {
    let file =
        File::create(path).map_err(|cause| anyhow!("cannot write {}: {cause}", path.display()))?;
    Ok(Output::new(path.display().to_string(), file))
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

fn port_or_file(path: &Path, baud: Option<u32>, description: &Description) -> Result<Output> {
    if baud.is_none() && !may_be_a_port(path) {
        return check_csv_or_device(path).and_then(|()| growing_file(path));
    }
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
