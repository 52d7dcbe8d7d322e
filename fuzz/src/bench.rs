//! An instrument on a clock that is turned by hand, and a serial port in memory.

use std::convert::Infallible;

use biosim_device::{Config, Instrument, SampleQueue, Scenarios};
use biosim_mux::FilterBank;
use embedded_io::{ErrorType, Read, ReadReady, Write, WriteReady};

pub struct Bench<'q> {
    queue: &'q SampleQueue,
    pub instrument: Instrument<'q, FilterBank>,
}

impl<'q> Bench<'q> {
    pub fn new(queue: &'q SampleQueue, scenarios: &'q mut Scenarios) -> Self {
        let mut instrument = Instrument::new(queue, Config::new(8), FilterBank::STANDARD).unwrap();
        instrument.keep_scenarios_in(scenarios);
        Self { queue, instrument }
    }

    /// Whatever it has been told, the pin must be fed.
    pub fn run_5_ms(&mut self) {
        self.instrument.poll();
        (0..20).for_each(|_| assert!(self.queue.next_code() <= 255));
        assert_eq!(self.instrument.health().underruns, 0);
        let status = self.instrument.status();
        assert!(!status.state().has_started() || status.condition().is_some());
    }
}

#[derive(Default)]
pub struct Port<'a> {
    pub incoming: &'a [u8],
    pub sent: Vec<u8>,
}

impl ErrorType for Port<'_> {
    type Error = Infallible;
}

impl ReadReady for Port<'_> {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.incoming.is_empty())
    }
}

impl Read for Port<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        assert!(!self.incoming.is_empty(), "this read would block");
        self.incoming.read(buffer)
    }
}

impl WriteReady for Port<'_> {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(true)
    }
}

impl Write for Port<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.sent.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
