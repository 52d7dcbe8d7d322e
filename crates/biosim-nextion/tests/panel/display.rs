//! A Nextion with the instrument's project on it, at the end of a 115200-baud line.

use std::collections::{BTreeMap, VecDeque};

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write, WriteReady};

const FIFO: usize = 128;
const BUFFER: usize = 1024;
const END: [u8; 3] = [0xff; 3];

/// The components of each page, with the ids of those that report touches.
const PAGES: [&str; 11] = [
    "bt_comenzar:1",
    "bt_ecg:1 bt_emg:2 bt_ppg:3 bt_atras:4 bt_ir:5",
    "bt_norm:1 bt_taq:2 bt_bra:3 bt_blk:4 bt_fa:5 bt_fv:6 bt_stup:7 bt_stdn:8 bt_atras:9 bt_ir:10 sel_ecg",
    "bt_reposo:1 bt_leve:2 bt_moderada:3 bt_maxima:4 bt_temblor:5 bt_fatiga:6 bt_atras:7 bt_ir:8 sel_emg",
    "bt_norm:1 bt_arr:2 bt_lowp:3 bt_vascon:4 bt_highp:5 bt_vasod:6 bt_atras:7 bt_ir:8 sel_ppg",
    "play:2 pause:3 stop:4 parametros:5 t_patol nhr nrr npr nqrs nqtc np nq nr ns nt nst mvdiv msdiv",
    "bt_act:2 bt_ex:3 bt_rst:16 h_hr:4 h_amp:5 h_noise:6 h_hrv:7 n_hr n_amp n_noise n_hrv t_esc",
    "play:2 pause:3 stop:4 parametros:5 t_patol bt0:26 bt1:27 nraw nenv nrms nmu nfr nmvc mvdiv mvdiv2 msdiv",
    "bt_act:2 bt_ex:3 bt_rst:13 h_exc:4 h_amp:5 h_noise:6 n_exc n_amp n_noise",
    "play:2 pause:3 stop:4 parametros:5 t_patol nac nhr nrr npi nsys ndia ndc mvdiv msdiv",
    "bt_act:2 bt_ex:3 bt_rst:13 h_hr:4 h_pi:5 h_noise:6 h_amp:14 n_hr n_pi n_noise n_amp",
];

#[derive(Clone, Debug, Default)]
pub struct Component {
    id: Option<u8>,
    pub val: i32,
    pub minval: i32,
    pub maxval: i32,
    pub txt: String,
    pub is_hidden: bool,
}

#[derive(Default)]
pub struct Display {
    pub page: usize,
    components: BTreeMap<&'static str, Component>,
    pub waveform: [Vec<u8>; 2],
    host_fifo: VecDeque<u8>,
    buffer: VecDeque<u8>,
    replies: VecDeque<u8>,
    arrived: VecDeque<u8>,
    bits_owed: u32,
    busy_us: i64,
    /// How long it takes over an instruction.
    pub instruction_us: i64,
    /// Each instruction that it refused.
    pub refused: Vec<String>,
    pub fullest_buffer: usize,
    /// The bytes that the host sent in each millisecond.
    pub traffic: Vec<usize>,
    /// Flips a bit of every so many bytes, either way.
    pub corrupts_every: Option<usize>,
    pub is_mute: bool,
    pub reports_releases: bool,
    bytes_carried: usize,
}

impl Display {
    pub fn new() -> Self {
        let mut display = Self { instruction_us: 700, reports_releases: true, ..Self::default() };
        display.load(0);
        display
    }

    pub fn load(&mut self, page: usize) {
        let component = |entry: &'static str| {
            let (name, id) =
                entry.split_once(':').map_or((entry, None), |(name, id)| (name, id.parse().ok()));
            (name, Component { id, maxval: 100, ..Component::default() })
        };
        self.components = PAGES[page].split(' ').map(component).collect();
        (self.page, self.waveform, self.busy_us) = (page, Default::default(), 60_000);
    }

    pub fn restart(&mut self, announces: bool) {
        self.load(0);
        self.buffer.clear();
        if announces {
            self.reply(&[0, 0, 0]);
            self.reply(&[0x88]);
        }
    }

    pub fn overflow(&mut self) {
        self.buffer.clear();
        self.reply(&[0x24]);
    }

    pub fn hang_ms(&mut self, ms: i64) {
        self.busy_us = 1000 * ms;
    }

    #[track_caller]
    pub fn get(&self, name: &str) -> &Component {
        self.components.get(name).unwrap_or_else(|| panic!("page {} has no {name}", self.page))
    }

    /// A number, unless it is hidden.
    #[track_caller]
    pub fn number(&self, name: &str) -> Option<i32> {
        Some(self.get(name)).filter(|component| !component.is_hidden).map(|component| component.val)
    }

    pub fn put(&mut self, name: &str, value: i32) {
        self.components.get_mut(name).unwrap().val = value;
    }

    #[track_caller]
    pub fn touch(&mut self, name: &str, is_press: bool) {
        let Component { id, val, is_hidden, .. } = *self.get(name);
        assert!(!is_hidden);
        if is_press && name.starts_with("bt") {
            self.put(name, 1 - val);
        }
        if is_press || self.reports_releases {
            self.reply(&[0x65, self.page as u8, id.unwrap(), is_press.into()]);
        }
    }

    pub fn reply(&mut self, payload: &[u8]) {
        if !self.is_mute {
            self.replies.extend(payload.iter().chain(&END));
        }
    }

    fn carry(&mut self, byte: u8) -> u8 {
        self.bytes_carried += 1;
        let is_hit =
            self.corrupts_every.is_some_and(|every| self.bytes_carried.is_multiple_of(every));
        byte ^ u8::from(is_hit) << (self.bytes_carried / 7 % 8)
    }

    pub fn pass_a_millisecond(&mut self) {
        self.traffic.push(0);
        self.bits_owed += 115_200;
        while self.bits_owed >= 10_000 {
            self.bits_owed -= 10_000;
            if let Some(byte) = self.host_fifo.pop_front().map(|byte| self.carry(byte)) {
                self.buffer.push_back(byte);
                self.fullest_buffer = self.fullest_buffer.max(self.buffer.len());
                if self.buffer.len() >= BUFFER {
                    self.overflow();
                }
            }
            if let Some(byte) = self.replies.pop_front().map(|byte| self.carry(byte)) {
                self.arrived.push_back(byte);
            }
        }
        self.busy_us = (self.busy_us - 1000).max(-1000);
        while self.busy_us < 0
            && let Some(length) =
                self.buffer.make_contiguous().windows(3).position(|three| three == END)
        {
            let bytes: Vec<u8> = self.buffer.drain(..length + 3).take(length).collect();
            let text = String::from_utf8_lossy(&bytes).into_owned();
            self.busy_us += self.instruction_us;
            if self.execute(&text).is_none() {
                self.reply(&[0x1a]);
                // A lone terminator is how a host clears the line.
                self.refused.extend(Some(text).filter(|text| !text.is_empty()));
            }
        }
    }

    fn execute(&mut self, text: &str) -> Option<()> {
        if let Some((target, value)) = text.split_once('=') {
            let (name, attribute) = target.split_once('.')?;
            let component = self.components.get_mut(name)?;
            match (attribute, value.parse::<i32>()) {
                ("txt", _) => {
                    component.txt = value.strip_prefix('"')?.strip_suffix('"')?.to_owned()
                }
                ("val", Ok(value))
                    if !name.starts_with("h_")
                        || (component.minval..=component.maxval).contains(&value) =>
                {
                    component.val = value;
                }
                ("minval", Ok(value)) if value <= component.maxval => component.minval = value,
                ("maxval", Ok(value)) if value >= component.minval => component.maxval = value,
                _ => return None,
            }
            return Some(());
        }
        let (keyword, arguments) = text.split_once(' ').unwrap_or((text, ""));
        let channels = [0, 0, 0, 0, 0, 1, 0, 2, 0, 1, 0][self.page];
        match (keyword, &arguments.split(',').collect::<Vec<_>>()[..]) {
            ("sendme", [""]) => self.reply(&[0x66, self.page as u8]),
            ("page", [page]) => self.load(page.parse().ok().filter(|&page| page < PAGES.len())?),
            ("get", [target]) => {
                let value = self.components.get(target.strip_suffix(".val")?)?.val;
                self.reply(&[&[0x71][..], &value.to_le_bytes()].concat());
            }
            ("vis", [name, state @ ("0" | "1")]) => {
                self.components.get_mut(*name)?.is_hidden = *state == "0"
            }
            ("add", ["1", channel, value]) => {
                self.waveform[..channels]
                    .get_mut(channel.parse::<usize>().ok()?)?
                    .push(value.parse().ok()?);
            }
            ("cle", ["1", "255"]) if channels > 0 => self.waveform = Default::default(),
            _ => return None,
        }
        Some(())
    }
}

impl ErrorType for Display {
    type Error = ErrorKind;
}

impl ReadReady for Display {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        assert!(self.arrived.len() <= FIFO, "the host's FIFO overflowed");
        Ok(!self.arrived.is_empty())
    }
}

impl Read for Display {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        buffer[0] = self.arrived.pop_front().expect("a read that would block");
        Ok(1)
    }
}

impl WriteReady for Display {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(self.host_fifo.len() < FIFO)
    }
}

impl Write for Display {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let count = bytes.len().min(FIFO - self.host_fifo.len());
        assert!(count > 0, "a write that would block");
        self.host_fifo.extend(&bytes[..count]);
        *self.traffic.last_mut().unwrap() += count;
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        panic!("a flush would block")
    }
}
