//! Gathers typed bytes into lines.

use core::fmt;

use biosim_core::Scenario;
use heapless::Vec;

const LONGEST_COMMAND: usize = 80;

/// Stands in for bytes that the port lost. Being no text, it is what line noise often reads as.
pub(super) const LOST: u8 = 0xff;

/// One byte more than a scenario's line may have, so that its reader sees when one is too long.
const ROOM: usize = Scenario::LONGEST_LINE + 1;

/// Why a line is not carried out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    TooLong,
    NotText,
    Lost,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => write!(f, "a command has at most {LONGEST_COMMAND} characters"),
            Self::NotText | Self::Lost => {
                f.write_str("that line lost bytes or was not plain ASCII; type it again")
            }
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Line {
    bytes: Vec<u8, ROOM, u8>,
    fault: Option<Fault>,
}

impl Line {
    /// Only the name of a scenario's action may go beyond ASCII.
    pub(super) fn as_command(&self) -> Result<&str, Fault> {
        self.fault.map_or(Ok(()), Err)?;
        let text = str::from_utf8(&self.bytes).or(Err(Fault::NotText))?;
        if !text.is_ascii() && (!text.starts_with("action ") || text.contains(char::is_control)) {
            return Err(Fault::NotText);
        }
        if text.len() > LONGEST_COMMAND { Err(Fault::TooLong) } else { Ok(text) }
    }

    /// What is no text becomes a line that a scenario's reader refuses as such.
    pub(super) fn as_line_of_a_file(&self) -> &str {
        const NO_TEXT: &str = "\u{fffd}";
        match (self.fault, self.bytes.first()) {
            (Some(Fault::Lost), _) => NO_TEXT,
            (_, Some(b'#')) => "",
            (Some(Fault::NotText), _) => NO_TEXT,
            _ => str::from_utf8(&self.bytes).unwrap_or(NO_TEXT),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct LineEditor {
    line: Line,
    follows_return: bool,
}

impl LineEditor {
    pub(super) fn is_in_use(&self) -> bool {
        !self.line.bytes.is_empty()
    }

    pub(super) fn has_lost_bytes(&self) -> bool {
        self.line.fault == Some(Fault::Lost)
    }

    /// Gives the byte's echo, and the line if the byte ends one. CR, LF and CR LF all do.
    pub(super) fn push(&mut self, byte: u8) -> (heapless::String<3>, Option<Line>) {
        const BACKSPACE: u8 = 8;
        const DELETE: u8 = 127;
        let (mut echo, Line { bytes, fault }) = (heapless::String::new(), &mut self.line);
        let follows_return = core::mem::replace(&mut self.follows_return, byte == b'\r');
        match byte {
            b'\n' if follows_return => {}
            b'\r' | b'\n' => {
                echo.push('\n').ok();
                return (echo, Some(core::mem::take(&mut self.line)));
            }
            BACKSPACE | DELETE => {
                if bytes.pop().is_some() {
                    echo.push_str("\x08 \x08").ok();
                }
            }
            LOST => *fault = Some(Fault::Lost),
            // Indentation takes no room.
            b'\t' | b' ' if bytes.is_empty() => _ = echo.push(byte.into()),
            b'\t' | b' '.. => match bytes.push(byte) {
                Ok(()) => _ = echo.push(if byte.is_ascii() { byte.into() } else { '?' }),
                Err(_) => *fault = fault.or(Some(Fault::TooLong)),
            },
            _ => *fault = fault.or(Some(Fault::NotText)),
        }
        (echo, None)
    }
}
