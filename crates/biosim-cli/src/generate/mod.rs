//! `biosim generate`.

mod arguments;
mod dac_column;
mod playing;
mod request;
mod script;

use anyhow::{Result, bail};
pub use arguments::Arguments;
use biosim_records::{EventCsvWriter, RecordSink};
use request::Request;

use crate::note;
use crate::output::Destination;

pub fn run(arguments: &Arguments) -> Result<()> {
    let request = Request::new(arguments)?;
    let mut destination = Destination::new(arguments.output.as_deref(), &request.input_files)?;
    if let Some(path) =
        destination.path.filter(|_| request.dac.is_some() && destination.format.needs_survey())
    {
        bail!("--dac needs CSV or a plot; {} has its own 16-bit scale", path.display());
    }
    let events = arguments.events.as_deref().map(|path| destination.events_output(path));
    let (mut events, mut dac) = (events.transpose()?.map(EventCsvWriter::new), None);
    destination.write(&request.description, &request.title, &request.notes, |pass| {
        dac = playing::play(&request, events.as_mut().filter(|_| pass.is_final), pass)?;
        Ok(())
    })?;
    events.as_mut().map(RecordSink::finish).transpose()?;
    destination.commit()?;
    dac.and_then(|dac| dac.clipping_note()).into_iter().for_each(note);
    Ok(())
}
