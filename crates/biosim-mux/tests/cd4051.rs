//! The order of the pin changes, against the data sheet's function table.

use std::cell::RefCell;

use biosim_mux::{Cd4051, Error};
use embedded_hal::digital::{ErrorKind, ErrorType, OutputPin};

#[derive(Default)]
struct Board {
    /// An upper-case letter for a pin that was set high, and lower case for low.
    log: String,
    broken: Option<char>,
}

struct Pin<'a>(char, &'a RefCell<Board>);

impl Pin<'_> {
    fn record(&self, letter: char) -> Result<(), ErrorKind> {
        let mut board = self.1.borrow_mut();
        if board.broken == Some(self.0) {
            return Err(ErrorKind::Other);
        }
        board.log.push(letter);
        Ok(())
    }
}

impl ErrorType for Pin<'_> {
    type Error = ErrorKind;
}

impl OutputPin for Pin<'_> {
    fn set_low(&mut self) -> Result<(), ErrorKind> {
        self.record(self.0)
    }

    fn set_high(&mut self) -> Result<(), ErrorKind> {
        self.record(self.0.to_ascii_uppercase())
    }
}

fn take_log(board: &RefCell<Board>) -> String {
    std::mem::take(&mut board.borrow_mut().log)
}

#[test]
fn three_lines_follow_the_function_table_under_inhibit() {
    let board = RefCell::default();
    let mut mux =
        Cd4051::new(['a', 'b', 'c'].map(|name| Pin(name, &board))).with_inhibit(Pin('i', &board));
    for (channel, lines) in (0..).zip(["abc", "Abc", "aBc", "ABc", "abC", "AbC", "aBC", "ABC"]) {
        mux.select(channel).unwrap();
        assert_eq!(take_log(&board), format!("I{lines}i"));
        assert_eq!(mux.channel(), Some(channel));
    }
    assert_eq!(mux.select(8), Err(Error::NoSuchChannel(8)));
    mux.disconnect().unwrap();
    assert_eq!((take_log(&board).as_str(), mux.channel()), ("I", None));
    mux.select(7).unwrap();
    assert_eq!(take_log(&board), "IABCi");
}

#[test]
fn two_lines_reach_four_channels_and_leave_the_pins_alone_otherwise() {
    let board = RefCell::default();
    let mut mux = Cd4051::new(['a', 'b'].map(|name| Pin(name, &board)));
    for channel in [0, 1, 2, 2, 3] {
        mux.select(channel).unwrap();
    }
    assert_eq!(mux.select(4), Err(Error::NoSuchChannel(4)));
    assert_eq!(mux.disconnect(), Err(Error::NoInhibitPin));
    assert_eq!((take_log(&board).as_str(), mux.channel()), ("abAbaBAB", Some(3)));
}

#[test]
fn a_failed_pin_leaves_the_switches_open_and_the_next_try_sets_every_line() {
    let board = RefCell::<Board>::default();
    let mut mux =
        Cd4051::new(['a', 'b'].map(|name| Pin(name, &board))).with_inhibit(Pin('i', &board));
    mux.select(0).unwrap();
    *board.borrow_mut() = Board { log: String::new(), broken: Some('b') };
    assert_eq!(mux.select(3), Err(Error::Pin(ErrorKind::Other)));
    assert_eq!((take_log(&board).as_str(), mux.channel()), ("IA", None));
    board.borrow_mut().broken = None;
    mux.select(0).unwrap();
    assert_eq!(take_log(&board), "Iabi");
}
