//! A model in storage that the caller owns.

use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use biosim_core::{
    Artifacts, Change, Condition, Director, Error, EventSink, Item, Scenario, Signal, SignalModel,
};

use crate::status::{Refusal, status_of};
use crate::text::{give, named};
use crate::{
    BIOSIM_BUSY, BIOSIM_NOT_A_MODEL, BIOSIM_NULL_POINTER, BIOSIM_OK, BIOSIM_OUT_OF_RANGE,
    BIOSIM_TEXTBOOK, BIOSIM_TOO_SMALL, BiosimKind, BiosimStatus, BiosimSubjectKind,
};

type Storage<'a> = &'a mut [MaybeUninit<u8>];
type Make = fn(Storage<'_>, Option<u32>, Condition, f32) -> Result<NonNull<BiosimModel>, Refusal>;

pub(crate) struct Kind {
    pub(crate) signal: Signal,
    pub(crate) bytes: usize,
    pub(crate) make: Make,
}

/// What `biosim_direct` adds to a model. It is a trait so that a firmware that never calls that links none of it.
pub(crate) trait AttachedDirector {
    fn make(&mut self, change: &Change, model: &mut dyn SignalModel) -> Result<(), Error>;

    /// As `make`, for a call that changes one thing.
    fn make_one(
        &mut self,
        what: (Option<Condition>, &[Item]),
        model: &mut dyn SignalModel,
    ) -> Result<(), Error>;

    /// Is told that the model has gone back to its first sample.
    fn rewind(&mut self);

    fn play(
        &mut self,
        model: &mut dyn SignalModel,
        frames: &mut [f32],
        events: &mut dyn EventSink,
    ) -> Result<(), Error>;

    fn parts(&mut self) -> (&mut Director, &mut Option<Scenario>);
}

/// It lives in the caller's storage, for as long as the model is used.
pub(crate) type MaybeDirects = Option<&'static mut dyn AttachedDirector>;

/// Fills the frames, through the director if there is one.
pub(crate) fn play(
    model: &mut dyn SignalModel,
    directs: &mut MaybeDirects,
    frames: &mut [f32],
    events: &mut dyn EventSink,
) -> Result<(), Refusal> {
    match directs {
        Some(directs) => directs.play(model, frames, events)?,
        None => model.fill_with_events(frames, events),
    }
    Ok(())
}

/// A model. It lives in the storage that `biosim_init` was given, which must stay where it is. There is nothing to free.
pub struct BiosimModel {
    /// From its own address, so that neither stray bytes nor a copy pass for a model.
    mark: usize,
    pub(crate) model: *mut dyn SignalModel,
    directs: MaybeDirects,
    is_busy: bool,
    pub(crate) last_refusal: Refusal,
}

struct Slot<M> {
    handle: BiosimModel,
    model: Artifacts<M>,
}

fn mark_of(handle: *const BiosimModel) -> usize {
    handle.addr() ^ 0x6269_6f73
}

/// With room to align it.
pub(crate) const fn bytes_for<M>() -> usize {
    size_of::<Slot<M>>() + align_of::<Slot<M>>() - 1
}

pub(crate) fn place<M: SignalModel + 'static>(
    storage: Storage<'_>,
    model: M,
) -> Result<NonNull<BiosimModel>, BiosimStatus> {
    let padding = storage.as_ptr().addr().wrapping_neg() % align_of::<Slot<M>>();
    let slot = storage.get_mut(padding..padding + size_of::<Slot<M>>()).ok_or(BIOSIM_TOO_SMALL)?;
    let slot = slot.as_mut_ptr().cast::<Slot<M>>();
    // SAFETY: the slot is aligned, and within the storage.
    unsafe {
        let (handle, own) = (&raw mut (*slot).handle, &raw mut (*slot).model);
        own.write(Artifacts::new(model));
        handle.write(BiosimModel {
            mark: mark_of(handle),
            model: own,
            directs: None,
            is_busy: false,
            last_refusal: BIOSIM_OK.into(),
        });
        Ok(NonNull::new_unchecked(handle))
    }
}

/// # Safety
///
/// `handle` is null or can be read.
pub(crate) unsafe fn check(handle: *const BiosimModel) -> Result<(), BiosimStatus> {
    if handle.is_null() {
        return Err(BIOSIM_NULL_POINTER);
    }
    // SAFETY: only the mark is read, until it has shown the rest to be ours.
    unsafe {
        if !handle.is_aligned() || (*handle).mark != mark_of(handle) {
            Err(BIOSIM_NOT_A_MODEL)
        } else if (*handle).is_busy {
            Err(BIOSIM_BUSY)
        } else {
            Ok(())
        }
    }
}

/// Does something to a model, and remembers why it failed.
///
/// # Safety
///
/// `handle` is null or can be read and written, and no other thread is using it.
pub(crate) unsafe fn with_model(
    handle: *mut BiosimModel,
    work: impl FnOnce(&mut dyn SignalModel) -> Result<(), Refusal>,
) -> BiosimStatus {
    // SAFETY: as promised.
    unsafe { with_parts(handle, |model, _| work(model)) }
}

/// As [`with_model`], with its director too.
///
/// # Safety
///
/// As [`with_model`].
pub(crate) unsafe fn with_parts(
    handle: *mut BiosimModel,
    work: impl FnOnce(&mut dyn SignalModel, &mut MaybeDirects) -> Result<(), Refusal>,
) -> BiosimStatus {
    // SAFETY: the handle is checked, and its flag keeps a second reference from being made meanwhile.
    unsafe {
        if let Err(status) = check(handle) {
            return status;
        }
        (*handle).is_busy = true;
        let outcome = work(&mut *(*handle).model, &mut (*handle).directs);
        (*handle).is_busy = false;
        if let Err(refusal) = outcome {
            (*handle).last_refusal = refusal;
        }
        status_of(outcome)
    }
}

/// # Safety
///
/// As the header says of `biosim_init`.
unsafe fn init(
    kind: Option<&Kind>,
    subject: Option<u32>,
    condition: *const c_char,
    rate_hz: f32,
    (storage, size): (*mut c_void, usize),
    model: *mut *mut BiosimModel,
) -> Result<(), Refusal> {
    // SAFETY: each pointer is checked for null, and is otherwise as promised.
    unsafe {
        give(model, ptr::null_mut())?;
        let kind = kind.filter(|_| !storage.is_null()).ok_or(BIOSIM_NULL_POINTER)?;
        if size < kind.bytes {
            return Err(BIOSIM_TOO_SMALL.into());
        }
        let condition = named(condition, |name| kind.signal.condition(name))?;
        let storage = core::slice::from_raw_parts_mut(storage.cast(), kind.bytes);
        let handle = (kind.make)(storage, subject, condition, rate_hz)?.as_ptr();
        // As the program does, so that each person has an environment of their own.
        (*(*handle).model).reseed(subject.map_or(0, u64::from));
        Ok(give(model, handle)?)
    }
}

/// Makes a model in `storage`, which has `size` bytes at any alignment, and sets `*model` to it, or to null on failure.
///
/// `kind` is such as `&BIOSIM_ECG`, which needs `BIOSIM_ECG_BYTES`. `condition` is a name such as "afib".
/// `rate_hz` is from 20 to 48000.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_init(
    kind: *const BiosimKind,
    condition: *const c_char,
    rate_hz: f32,
    storage: *mut c_void,
    size: usize,
    model: *mut *mut BiosimModel,
) -> BiosimStatus {
    // SAFETY: as the header says.
    status_of(unsafe {
        init(kind.as_ref().map(|kind| &kind.0), None, condition, rate_hz, (storage, size), model)
    })
}

/// As `biosim_init`, for the person with a number from 0 to 4294967295, or for `BIOSIM_TEXTBOOK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_init_subject(
    kind: *const BiosimSubjectKind,
    subject: i64,
    condition: *const c_char,
    rate_hz: f32,
    storage: *mut c_void,
    size: usize,
    model: *mut *mut BiosimModel,
) -> BiosimStatus {
    let number = u32::try_from(subject).ok();
    // SAFETY: as the header says.
    status_of(unsafe {
        if number.is_none() && subject != BIOSIM_TEXTBOOK {
            give(model, ptr::null_mut()).and(Err(BIOSIM_OUT_OF_RANGE)).map_err(Refusal::from)
        } else {
            init(
                kind.as_ref().map(|kind| &kind.0),
                number,
                condition,
                rate_hz,
                (storage, size),
                model,
            )
        }
    })
}
