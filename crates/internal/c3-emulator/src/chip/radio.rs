//! Carries Ethernet frames in and out where Rust meets Espressif's Wi-Fi library. That library
//! starts up for real, but there is no air: association and WPA2 are not run.

use std::collections::VecDeque;

use anyhow::{Context, Result};
use unicorn_engine::{Prot, RegisterRISCV as Register};

use super::{BREAKPOINT, Chip, INTERRUPTS_ON, block_index};

/// Memory that the chip does not have, for received frames and the callbacks' stack.
const SCRATCH: u64 = 0x7000_0000;
const SCRATCH_BYTES: u64 = 0x1_0000;
const FRAME_BYTES: u64 = 1600;
/// More than the driver queues.
const FRAME_SLOTS: u64 = 32;
/// Callbacks return to the reset vector, which nothing else reaches.
const RETURN_ADDRESS: u64 = 0x4000_0000;
const ACCESS_POINT: u64 = 1;

#[derive(Clone, Copy)]
enum Tap {
    SetReceiveCallback,
    SetSentCallback,
    Transmit,
    FreeFrame,
}

const TAPS: [(&str, Tap); 4] = [
    ("esp_wifi_internal_reg_rxcb", Tap::SetReceiveCallback),
    ("esp_wifi_set_tx_done_cb", Tap::SetSentCallback),
    ("esp_wifi_internal_tx", Tap::Transmit),
    ("esp_wifi_internal_free_rx_buffer", Tap::FreeFrame),
];

#[derive(Default)]
pub struct Radio {
    pub incoming: VecDeque<Vec<u8>>,
    pub outgoing: VecDeque<Vec<u8>>,
    /// Frames for which the firmware had no room.
    pub dropped: u64,
    taps: Vec<(u64, Tap)>,
    on_receive: Option<u64>,
    on_sent: Option<u64>,
    unconfirmed: u32,
    received: u64,
}

impl Chip {
    pub(super) fn tap_the_radio(&mut self) -> Result<()> {
        self.core.mem_map(SCRATCH, SCRATCH_BYTES, Prot::READ | Prot::WRITE)?;
        for (name, tap) in TAPS {
            self.radio.taps.push((self.symbol(name)?, tap));
        }
        for address in self.radio.taps.iter().map(|&(address, _)| address).chain([RETURN_ADDRESS]) {
            self.core.get_data_mut().block_lengths[block_index(address)] = BREAKPOINT;
        }
        Ok(())
    }

    /// If the core has stopped at one of the library's functions, stands in for it.
    pub(super) fn answer_the_radio(&mut self) -> Result<()> {
        let pc = self.core.pc_read()?;
        let Some(&(_, tap)) = self.radio.taps.iter().find(|&&(address, _)| address == pc) else {
            return Ok(());
        };
        let [first, second, third] =
            [Register::A0, Register::A1, Register::A2].map(|register| self.core.reg_read(register));
        match tap {
            Tap::SetReceiveCallback if first? == ACCESS_POINT => {
                self.radio.on_receive = Some(second?)
            }
            Tap::SetSentCallback => self.radio.on_sent = Some(first?),
            Tap::Transmit => {
                self.radio.outgoing.push_back(self.core.mem_read_as_vec(second?, third? as usize)?);
                self.radio.unconfirmed += 1;
            }
            Tap::SetReceiveCallback | Tap::FreeFrame => {}
        }
        self.core.reg_write(Register::A0, 0)?;
        Ok(self.core.set_pc(self.core.reg_read(Register::RA)?)?)
    }

    /// Confirms a frame as sent or delivers one, if the library's task could run now.
    pub fn run_the_radio(&mut self) -> Result<()> {
        if self.core.reg_read(Register::MSTATUS)? & INTERRUPTS_ON == 0
            || self.bus().is_in_interrupt()
        {
            return Ok(());
        }
        if self.radio.unconfirmed > 0 {
            self.radio.unconfirmed -= 1;
            self.call(
                self.radio.on_sent.context("the radio has not started")?,
                [ACCESS_POINT, 0, 0, 1],
            )?;
        } else if let Some(frame) = self.radio.incoming.pop_front() {
            let slot = SCRATCH + self.radio.received % FRAME_SLOTS * FRAME_BYTES;
            self.core.mem_write(slot, &frame)?;
            let callback = self.radio.on_receive.context("the radio has not started")?;
            match self.call(callback, [slot, frame.len() as u64, slot, 0])? {
                0 => self.radio.received += 1,
                _ => self.radio.dropped += 1,
            }
        }
        Ok(())
    }

    /// Runs a function of the firmware to its end with interrupts off, and leaves the core as it was.
    fn call(&mut self, function: u64, arguments: [u64; 4]) -> Result<u64> {
        let (saved, was_asleep) = (self.core.context_init()?, self.is_asleep);
        for (register, value) in
            [Register::A0, Register::A1, Register::A2, Register::A3].into_iter().zip(arguments)
        {
            self.core.reg_write(register, value)?;
        }
        self.core.reg_write(
            Register::MSTATUS,
            self.core.reg_read(Register::MSTATUS)? & !INTERRUPTS_ON,
        )?;
        self.core.reg_write(Register::SP, SCRATCH + SCRATCH_BYTES)?;
        self.core.reg_write(Register::RA, RETURN_ADDRESS)?;
        self.core.set_pc(function)?;
        self.core.get_data_mut().deadline = self.now() + super::CYCLES_PER_S;
        while self.core.pc_read()? != RETURN_ADDRESS {
            anyhow::ensure!(
                self.now() < self.core.get_data().deadline,
                "a radio callback did not return"
            );
            self.run_core()?;
            self.answer_the_radio()?;
        }
        let result = self.core.reg_read(Register::A0)?;
        self.core.context_restore(&saved)?;
        self.is_asleep = was_asleep;
        Ok(result)
    }
}
