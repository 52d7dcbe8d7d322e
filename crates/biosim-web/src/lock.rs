//! Slows down guesses at the PIN. The wait is shared, since a client can always connect again.

const FIRST_WAIT_MS: u64 = 1000;
const LONGEST_WAIT_MS: u64 = 30_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Attempt {
    Right,
    Wrong,
    /// It was not looked at, and does not make the wait longer.
    TooSoon {
        wait_ms: u64,
    },
}

#[derive(Debug)]
pub(crate) struct Lock {
    opens_ms: u64,
    next_wait_ms: u64,
}

impl Lock {
    pub(crate) const NEW: Self = Self { opens_ms: 0, next_wait_ms: FIRST_WAIT_MS };

    pub(crate) fn attempt(&mut self, pin: &str, guess: &str, now_ms: u64) -> Attempt {
        if now_ms < self.opens_ms {
            return Attempt::TooSoon { wait_ms: self.opens_ms - now_ms };
        }
        if guess == pin {
            *self = Self::NEW;
            return Attempt::Right;
        }
        self.opens_ms = now_ms + self.next_wait_ms;
        self.next_wait_ms = LONGEST_WAIT_MS.min(2 * self.next_wait_ms);
        Attempt::Wrong
    }
}
