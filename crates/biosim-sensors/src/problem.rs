//! What a chip can tell of why it does not give what was hoped for.

use core::fmt;

macro_rules! problems {
    (wrong: { $($wrong:ident = $wrong_text:literal,)* } not_modelled: { $($lacking:ident = $lacking_text:literal,)* }) => {
        /// Something that is set up wrongly, has gone wrong, or was used and is not modelled.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Problem {
            $(#[doc = $wrong_text] $wrong,)*
            $(#[doc = concat!("Not modelled: ", $lacking_text)] $lacking,)*
        }

        impl Problem {
            /// Every problem.
            pub const ALL: &'static [Self] = &[$(Self::$wrong,)* $(Self::$lacking,)*];

            /// Its cause in a sentence, and what to do about it.
            pub const fn text(self) -> &'static str {
                match self {
                    $(Self::$wrong => $wrong_text,)*
                    $(Self::$lacking => concat!("Not modelled: ", $lacking_text),)*
                }
            }

            /// Whether it is a limit of the virtual chip, and no fault of the firmware.
            pub const fn is_not_modelled(self) -> bool {
                matches!(self, $(Self::$lacking)|*)
            }
        }
    };
}

problems! {
    wrong: {
        SamplesLost = "Samples were lost, because the host did not read them in time.",
        EmptyFifoRead = "The FIFO was read when it was empty.",
        WrongAddress = "A transfer went to another I2C address than the chip's, which is 0x57.",
        NotSelected = "Bytes were clocked while chip select was high.",
        UnknownCommand = "The chip was sent a command or a register that it does not have.",
        ReservedValue = "A register holds a value that the data sheet reserves or forbids.",
        Asleep = "The chip is shut down, in standby or held in reset.",
        Clipping = "The last sample was at the end of the range; lower the gain or the LED current.",
        NoMode = "MODE chooses no mode, or no slot has an LED, so no samples are made.",
        LedOff = "An LED that is sampled has a current of 0.",
        NoSuchLed = "A slot asks for an LED that the MAX30102 lacks, such as green, and stays dark.",
        RateLowered = "The sample rate was too high for the pulse width, and the chip lowered it.",
        FifoFull = "The FIFO is full, so its pointers are equal, as when it is empty. Read OVF_COUNTER, or turn rollover on.",
        NotStarted = "Nothing is converted until the START command or pin, or on a MAX30003 EN_ECG.",
        ReferenceOff = "The reference is off, so every channel saturates. Turn on its buffer, or give the chip an external one.",
        InputsNotConnected = "No channel has the electrodes: each is off, shorted or, as a MAX30003 is after a reset, open.",
        TestSignalOff = "A channel takes the test signal, which is not turned on.",
        IgnoredInContinuousRead = "A register was read or written in the continuous-read mode, which ignores that. Send SDATAC first.",
        CommandCutShort = "Chip select rose in the middle of a command, which was dropped.",
        CommandTooFast = "The bytes of a command came too fast, or too soon after RESET. Slow the bus, or wait between them.",
        FrameTorn = "A new frame came while the last was being read, and took its place.",
        NoBreathingInModel = "The chip measures breathing, and the model has none. Use a patient.",
        FifoOverflowed = "The FIFO has overflowed, and is spoilt until FIFO_RST or SYNCH.",
        InfoReadFirst = "INFO was the first command after a reset, when it is not valid.",
        CalibrationOnElectrodes = "The calibration source is switched onto inputs that also have the electrodes.",
    }
    not_modelled: {
        AlternatingLeadOff = "lead-off detection by alternating current. No lead is flagged.",
        OtherInput = "the right-leg and auxiliary inputs. Such a channel reads 0.",
        ExternalClock = "an external clock. The chip keeps its usual rates.",
        PaceAndRespirationOutputs = "the ADS1298's pace outputs, respiration signals and augmented leads.",
        ShortFrames = "the frames of 16-bit samples at 32 kHz. They stay at 24 bits.",
        AnalogueHighPass = "the high-pass filter that a board's capacitor makes. With the digital one off, a steady level passes.",
        LeadsOnDetection = "the low-power detection of leads on. Its flag never rises.",
        DetectorTuning = "the beat detector's gain and thresholds. It reports the model's true beats.",
    }
}

/// A set of [`Problem`]s. It displays as their texts, a line each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Problems(u64);

impl Problems {
    /// Whether all is well.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether this is one of them.
    pub const fn contains(self, problem: Problem) -> bool {
        self.0 >> problem as u32 & 1 == 1
    }

    /// Each of them.
    pub fn iter(self) -> impl Iterator<Item = Problem> {
        Problem::ALL.iter().copied().filter(move |&problem| self.contains(problem))
    }

    pub(crate) const fn add(&mut self, problem: Problem) {
        self.add_if(true, problem);
    }

    pub(crate) const fn add_if(&mut self, holds: bool, problem: Problem) {
        self.0 |= (holds as u64) << problem as u32;
    }
}

impl fmt::Debug for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().enumerate().try_for_each(|(place, problem)| {
            f.write_str(if place > 0 { "\n" } else { "" })?;
            f.write_str(problem.text())
        })
    }
}
