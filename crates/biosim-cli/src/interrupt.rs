//! Turns Ctrl-C, and a terminal that closes, into an error, so that unfinished files are removed on the way out.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub const EXIT_CODE: u8 = 130;

#[derive(Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on the first Ctrl-C makes `check` break, and a second ends the program at once.
    pub fn catch(&self) -> io::Result<()> {
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(signal, EXIT_CODE.into(), Arc::clone(&self.0))?;
            flag::register(signal, Arc::clone(&self.0))?;
        }
        // A closing terminal may send this twice, and under `nohup` it is to be ignored.
        #[cfg(unix)]
        if !is_ignored(signal_hook::consts::SIGHUP) {
            flag::register(signal_hook::consts::SIGHUP, Arc::clone(&self.0))?;
        }
        // Passing the file size limit then fails the write, as a full disk does.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    pub fn check(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Whether the program was started with this signal ignored. Where the system does not say, it is
/// taken to be so unless a terminal is there to close.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or(!io::stderr().is_terminal(), |mask| mask >> (signal - 1) & 1 == 1)
}
