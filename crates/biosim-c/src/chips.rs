//! The virtual chips of `biosim-sensors`, as byte transfers and pins.

use core::ffi::{c_char, c_void};
use core::fmt::Write;
use core::time::Duration;
use core::{ptr, slice};

use biosim_sensors::{
    Ads1292r, Ads1298, Electrode, Fault, InputPin, Max30003, Max30102, OutputPin, Spo2Curve,
};
use embedded_hal::digital::{InputPin as _, OutputPin as _};
use embedded_hal::i2c::{I2c, Operation};
use embedded_hal::spi::SpiBus;

use crate::attached::Attached;
use crate::status::{Refusal, status_of};
use crate::storage::{check, with_model};
use crate::text::{Cursor, LONGEST_NAME, give, named, text_at};
use crate::{
    BIOSIM_NOT_A_CHIP, BIOSIM_NOT_APPLICABLE, BIOSIM_NULL_POINTER, BIOSIM_OUT_OF_RANGE,
    BIOSIM_TOO_SMALL, BIOSIM_UNKNOWN_NAME, BiosimModel, BiosimStatus,
};

/// The storage that `biosim_chip_init` needs.
pub const BIOSIM_CHIP_BYTES: usize = 1280;

/// A virtual chip. It lives in the storage that `biosim_chip_init` was given. There is nothing to free.
pub struct BiosimChip {
    /// From its own address, as a model's is.
    mark: usize,
    model: *mut BiosimModel,
    sensor: AnySensor,
}

enum AnySensor {
    Max30102(Max30102<Attached>),
    Ads1292r(Ads1292r<Attached>),
    Ads1298(Ads1298<Attached>),
    Max30003(Max30003<Attached>),
}

/// Evaluates an expression for whichever of these chips it is, or of all four, and else refuses.
macro_rules! on {
    ($any:expr, |$sensor:ident| $work:expr) => {
        on!($any, Max30102 Ads1292r Ads1298 Max30003, |$sensor| $work)
    };
    ($any:expr, $($chip:ident)+, |$sensor:ident| $work:expr) => {
        match $any {
            $(AnySensor::$chip($sensor) => Ok($work),)+
            #[allow(unreachable_patterns, reason = "some calls suit every chip")]
            _ => Err(Refusal::WithReason(BIOSIM_NOT_APPLICABLE, "this chip has no such bus, pin or option")),
        }
    };
}

/// Changes a chip by one of its `with_` methods, and leaves it as it was if that fails.
macro_rules! rebuild {
    ($sensor:ident.$($call:tt)*) => {
        // SAFETY: a chip owns nothing that must be dropped, and one of the two copies is forgotten.
        unsafe { ptr::write($sensor, ptr::read($sensor).$($call)*) }
    };
}

fn mark_of(chip: *const BiosimChip) -> usize {
    chip.addr() ^ 0x6368_6970
}

/// Does something to a chip. Its model remembers why it failed, for `biosim_explain`.
///
/// # Safety
///
/// `chip` is null or can be read and written, and so can its model.
unsafe fn with_chip(
    chip: *mut BiosimChip,
    work: impl FnOnce(&mut AnySensor) -> Result<(), Refusal>,
) -> BiosimStatus {
    // SAFETY: only the mark is read, until it has shown the rest to be ours.
    unsafe {
        if chip.is_null() {
            return BIOSIM_NULL_POINTER;
        } else if !chip.is_aligned() || (*chip).mark != mark_of(chip) {
            return BIOSIM_NOT_A_CHIP;
        } else if let Err(status) = check((*chip).model) {
            return status;
        }
        let outcome = work(&mut (*chip).sensor);
        with_model((*chip).model, |_| outcome)
    }
}

/// No bytes need no pointer.
fn bytes_at(bytes: *const u8, count: usize) -> Result<*mut [u8], BiosimStatus> {
    match (bytes.is_null(), count) {
        (_, 0) => Ok(ptr::slice_from_raw_parts_mut(ptr::dangling_mut(), 0)),
        (true, _) => Err(BIOSIM_NULL_POINTER),
        (false, _) => Ok(ptr::slice_from_raw_parts_mut(bytes.cast_mut(), count)),
    }
}

/// Powers a "max30102", "ads1292r", "ads1298" or "max30003" in `storage`, and sets `*chip` to it, or to null on failure.
///
/// `storage` has `size` bytes at any alignment, at least `BIOSIM_CHIP_BYTES`. From now on the chip takes the model's
/// samples. You may go on changing the model, and `biosim_explain` of it tells why a call of the chip failed.
///
/// An ADS129x has the leads I, II and V1 to V6 on its channels, and a MAX30003 has II. A model without one of those
/// has its first channel there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_init(
    name: *const c_char,
    model: *mut BiosimModel,
    storage: *mut c_void,
    size: usize,
    chip: *mut *mut BiosimChip,
) -> BiosimStatus {
    const { assert!(size_of::<BiosimChip>() + align_of::<BiosimChip>() <= BIOSIM_CHIP_BYTES) };
    // SAFETY: as the header says. The place is aligned, and within the storage.
    let init = || unsafe {
        give(chip, ptr::null_mut())?;
        check(model)?;
        if storage.is_null() || size < BIOSIM_CHIP_BYTES {
            return Err(
                if storage.is_null() { BIOSIM_NULL_POINTER } else { BIOSIM_TOO_SMALL }.into()
            );
        }
        let attached = Attached::new(model, (*(*model).model).sample_rate());
        let sensor = match text_at(name, LONGEST_NAME)? {
            "max30102" => AnySensor::Max30102(Max30102::new(attached)?),
            "ads1292r" => AnySensor::Ads1292r(Ads1292r::new(attached)),
            "ads1298" => AnySensor::Ads1298(Ads1298::new(attached)),
            "max30003" => AnySensor::Max30003(Max30003::new(attached)),
            _ => {
                let reason = "the chips are max30102, ads1292r, ads1298 and max30003";
                return Err(Refusal::WithReason(BIOSIM_UNKNOWN_NAME, reason));
            }
        };
        let padding = storage.addr().wrapping_neg() % align_of::<BiosimChip>();
        let place = storage.byte_add(padding).cast::<BiosimChip>();
        place.write(BiosimChip { mark: mark_of(place), model, sensor });
        Ok(give(chip, place)?)
    };
    let outcome = init();
    // SAFETY: as the header says.
    unsafe { with_model(model, |_| outcome) };
    status_of(outcome)
}

/// Sets "bus-hz", the "seed" of its noise, or an ADS129x board's external "reference-v".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_option(
    chip: *mut BiosimChip,
    name: *const c_char,
    value: f32,
) -> BiosimStatus {
    const NAMES: [&str; 3] = ["bus-hz", "seed", "reference-v"];
    // SAFETY: as the header says.
    let name = unsafe { named(name, |name| NAMES.into_iter().find(|&own| own == name)) };
    let set = |any: &mut AnySensor| match name? {
        "bus-hz" => on!(any, |sensor| rebuild!(sensor.with_bus_hz(value as u32)?)),
        "seed" => on!(any, |sensor| rebuild!(sensor.with_seed(value as u64))),
        _ => on!(any, Ads1292r Ads1298, |sensor| rebuild!(sensor.with_external_reference(value)?)),
    };
    // SAFETY: as the header says.
    unsafe { with_chip(chip, set) }
}

/// Makes a MAX30102's light for firmware that takes the saturation to be a R^2 + b R + c. It is otherwise Maxim's curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_curve(
    chip: *mut BiosimChip,
    a: f32,
    b: f32,
    c: f32,
) -> BiosimStatus {
    let curve = Spo2Curve::Quadratic([a, b, c]);
    let set =
        |any: &mut AnySensor| on!(any, Max30102, |sensor| rebuild!(sensor.with_curve(curve)?));
    // SAFETY: as the header says.
    unsafe { with_chip(chip, set) }
}

/// One I2C transfer to a 7-bit address: it writes, and then reads after a repeated start. Either count may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_i2c(
    chip: *mut BiosimChip,
    address: u8,
    written: *const u8,
    written_count: usize,
    read: *mut u8,
    read_count: usize,
) -> BiosimStatus {
    // SAFETY: as the header says. The two may be one buffer, so one is borrowed at a time.
    unsafe {
        with_chip(chip, |any| {
            let (written, read) = (bytes_at(written, written_count)?, bytes_at(read, read_count)?);
            let mut bus = on!(&*any, Max30102, |sensor| sensor.i2c())?;
            if written_count > 0 || read_count == 0 {
                bus.transaction(address, &mut [Operation::Write(&*written)])?;
            }
            if read_count > 0 {
                bus.transaction(address, &mut [Operation::Read(&mut *read)])?;
            }
            Ok(())
        })
    }
}

/// Clocks `count` bytes out on SPI, and puts the chip's answers in their place. Drive the pin "cs" around a transfer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_spi(
    chip: *mut BiosimChip,
    bytes: *mut u8,
    count: usize,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_chip(chip, |any| {
            let mut bus = on!(&*any, Ads1292r Ads1298 Max30003, |sensor| sensor.spi_bus().0)?;
            Ok(bus.transfer_in_place(&mut *bytes_at(bytes, count)?)?)
        })
    }
}

fn output_pin<'a>(any: &'a AnySensor, name: &str) -> Result<OutputPin<'a>, Refusal> {
    match name {
        "cs" => on!(any, Ads1292r Ads1298 Max30003, |sensor| sensor.spi_bus().1),
        "start" => on!(any, Ads1292r Ads1298, |sensor| sensor.start_pin()),
        "reset" | "pwdn" => on!(any, Ads1292r Ads1298, |sensor| sensor.reset_pin()),
        _ => Err(Refusal::WithReason(
            BIOSIM_UNKNOWN_NAME,
            "a host drives the pins cs, start and reset",
        )),
    }
}

fn input_pin<'a>(any: &'a AnySensor, name: &str) -> Result<InputPin<'a>, Refusal> {
    match name {
        "drdy" => on!(any, Ads1292r Ads1298, |sensor| sensor.ready_pin()),
        "int" => on!(any, Max30102 Max30003, |sensor| sensor.interrupt_pin()),
        "int2" => on!(any, Max30003, |sensor| sensor.second_interrupt_pin()),
        _ => Err(Refusal::WithReason(
            BIOSIM_UNKNOWN_NAME,
            "a chip drives the pins drdy, int and int2",
        )),
    }
}

/// Drives the pin "cs", "start" or "reset", which is also "pwdn", low, for a `level` of 0, or else high.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_write_pin(
    chip: *mut BiosimChip,
    name: *const c_char,
    level: i32,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_chip(chip, |any| {
            Ok(named(name, |name| Some(output_pin(any, name)))??.set_state((level != 0).into())?)
        })
    }
}

/// Sets `*level` to 0 or 1, for the pin "drdy", "int" or "int2". This takes 10 microseconds, so that polling ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_read_pin(
    chip: *mut BiosimChip,
    name: *const c_char,
    level: *mut i32,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_chip(chip, |any| {
            Ok(give(level, named(name, |name| Some(input_pin(any, name)))??.is_high()?.into())?)
        })
    }
}

/// Moves the chip's clock on until a pin is low, as firmware sleeps until an interrupt. It gives up after a minute.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_sleep_until_low(
    chip: *mut BiosimChip,
    name: *const c_char,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_chip(chip, |any| {
            Ok(named(name, |name| Some(input_pin(any, name)))??.sleep_until_low()?)
        })
    }
}

/// Moves the chip's clock on, and returns at once. Call it from the firmware's delay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_wait_us(chip: *mut BiosimChip, us: u32) -> BiosimStatus {
    let wait = |any: &mut AnySensor| {
        on!(any, |sensor| {
            sensor.advance(Duration::from_micros(us.into()));
            // The program may change the model next.
            sensor.catch_up();
        })
    };
    // SAFETY: as the header says.
    unsafe { with_chip(chip, wait) }
}

/// What a virtual chip has done since it was powered.
#[repr(C)]
pub struct BiosimChipCounts {
    /// The time by its clock, for the firmware's `millis` and `micros`.
    pub now_us: u64,
    /// The samples that it has made.
    pub samples_made: u64,
    /// Those of them that can no longer be read, because the host came too late.
    pub samples_lost: u64,
}

/// Gives its time and its counts of samples. This takes no time, so a `millis` that firmware spins on must also wait.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_counts(
    chip: *mut BiosimChip,
    counts: *mut BiosimChipCounts,
) -> BiosimStatus {
    let count = |any: &AnySensor| {
        on!(any, |sensor| BiosimChipCounts {
            now_us: sensor.now().as_micros() as u64,
            samples_made: sensor.samples_made(),
            samples_lost: sensor.samples_lost(),
        })
    };
    // SAFETY: as the header says.
    unsafe { with_chip(chip, |any| Ok(give(counts, count(any)?)?)) }
}

fn fault_of(name: &str, value: f32) -> Result<Fault, Refusal> {
    let whole =
        Some(value as u32).filter(|&whole| whole as f32 == value).ok_or(BIOSIM_OUT_OF_RANGE);
    let channel = whole.map(|channel| channel.try_into().unwrap_or(u8::MAX));
    Ok(match name {
        "stalled-host" => Fault::StalledHost { ms: whole? },
        "lost-transfer" => Fault::LostTransfer,
        "corrupt-transfer" => Fault::CorruptTransfer,
        "clock-error" => Fault::ClockError { percent: value },
        "loose-positive" => Fault::LooseElectrode(Electrode::Positive(channel?)),
        "loose-negative" => Fault::LooseElectrode(Electrode::Negative(channel?)),
        "loose-right-leg" => Fault::LooseElectrode(Electrode::RightLeg),
        "no-finger" => Fault::NoFinger,
        "swapped-leds" => Fault::SwappedLeds,
        _ => {
            let reason = "there is no such fault; biosim.h lists them at biosim_chip_fault";
            return Err(Refusal::WithReason(BIOSIM_UNKNOWN_NAME, reason));
        }
    })
}

/// Gives it a fault from `from_us` by its clock, or at once if that has passed. A null `name` mends every fault.
///
/// `value` is the milliseconds of "stalled-host", the percent of "clock-error", and the channel, from 1, of "loose-positive"
/// and "loose-negative". "lost-transfer", "corrupt-transfer", "loose-right-leg", "no-finger" and "swapped-leds" ignore it.
/// On SPI, "corrupt-transfer" spoils what the chip answers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_fault(
    chip: *mut BiosimChip,
    name: *const c_char,
    value: f32,
    from_us: u64,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_chip(chip, |any| {
            if name.is_null() {
                return on!(any, |sensor| sensor.mend());
            }
            let fault = fault_of(text_at(name, LONGEST_NAME)?, value)?;
            on!(any, |sensor| sensor.inject_at(Duration::from_micros(from_us), fault)?)
        })
    }
}

/// Writes what is set up wrongly, has gone wrong, or was used and is not modelled, a line each. If all is well it is empty.
///
/// The text always ends in a NUL within its `size` bytes, and is cut short with `BIOSIM_TOO_SMALL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_chip_problems(
    chip: *mut BiosimChip,
    text: *mut c_char,
    size: usize,
) -> BiosimStatus {
    if text.is_null() {
        return BIOSIM_NULL_POINTER;
    }
    // SAFETY: as the header says. The bytes are set before a slice is made of them.
    unsafe {
        text.write_bytes(0, size);
        let mut cursor = Cursor(slice::from_raw_parts_mut(text, size));
        with_chip(chip, |any| {
            let problems = on!(any, |sensor| sensor.problems())?;
            Ok(write!(cursor, "{problems}").or(Err(BIOSIM_TOO_SMALL))?)
        })
    }
}
