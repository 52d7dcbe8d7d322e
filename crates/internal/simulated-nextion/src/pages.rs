//! The original project: eleven pages of components.

use std::collections::BTreeMap;

use crate::Display;

/// The components of each page, with the ids of those that report touches.
pub(crate) const PAGES: [&str; 11] = [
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

pub(crate) fn components_of(page: usize) -> BTreeMap<&'static str, Component> {
    let component = |entry: &'static str| {
        let (name, id) =
            entry.split_once(':').map_or((entry, None), |(name, id)| (name, id.parse().ok()));
        (name, Component { id, maxval: 100, ..Component::default() })
    };
    PAGES[page].split(' ').map(component).collect()
}

impl Display {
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

    pub(crate) fn execute_on_components(&mut self, text: &str) -> Option<()> {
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
