use core::fmt;

/// The error of parsing a name that is not in the catalogue. `?` turns it into an
/// [`Error`](crate::Error).
///
/// ```
/// use biosim_core::{Condition, EcgCondition, Setting};
///
/// assert_eq!("hr".parse(), Ok(Setting::HeartRateBpm));
/// assert_eq!("ecg/afib".parse(), Ok(Condition::Ecg(EcgCondition::Afib)));
/// let unknown = "tempo".parse::<Setting>().unwrap_err();
/// assert_eq!(unknown.to_string(), "no Setting has that name");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct UnknownName {
    pub(crate) type_name: &'static str,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no {} has that name", self.type_name)
    }
}

impl core::error::Error for UnknownName {}
