//! The functions as C calls them, on good input and bad.

#![expect(clippy::undocumented_unsafe_blocks, reason = "every test is a caller of the C functions")]

use core::ffi::{CStr, c_void};
use core::ptr::{null, null_mut};
use std::ffi::CString;
use std::string::String;
use std::vec;
use std::vec::Vec;

use biosim_core::{
    Artifacts, Change, Condition, Director, EcgCondition, Environment, Finding, Findings, Leads,
    Model, Setting, Signal, SignalModel, Stage, Subject, SubjectTwelveLeadEcg, Territory,
};

use crate::*;

fn ecg_in(storage: &mut [u8]) -> (BiosimStatus, *mut BiosimModel) {
    let mut model = core::ptr::dangling_mut();
    let (place, size) = (storage.as_mut_ptr().cast(), storage.len());
    (unsafe { biosim_init(&BIOSIM_ECG, c"normal".as_ptr(), 500.0, place, size, &mut model) }, model)
}

fn text(field: &[core::ffi::c_char]) -> String {
    unsafe { CStr::from_ptr(field.as_ptr()) }.to_str().unwrap().into()
}

unsafe extern "C" fn keep(event: *const BiosimEvent, kept: *mut c_void) {
    let (event, kept) = unsafe { (&*event, &mut *kept.cast::<Vec<(u64, String, String)>>()) };
    kept.push((event.time_us, text(&event.kind), text(&event.label)));
}

#[test]
fn samples_and_events_are_those_of_the_rust_model() {
    let model = SubjectTwelveLeadEcg::new(&Subject::drawn(9), EcgCondition::Normal, 360.0).unwrap();
    let mut own = Artifacts::new(model);
    own.reseed(9);
    own.set_condition(EcgCondition::Pvc.into()).unwrap();
    own.set(Setting::HeartRateBpm, 88.0).unwrap();
    own.choose(Environment::Ambulatory).unwrap();
    let findings = Findings::NONE.with_severity(Finding::Lvh, 70.0).unwrap().with(Finding::Infarct);
    own.set_findings(findings.with_territory(Territory::Lateral).with_stage(Stage::Old)).unwrap();
    let (mut expected, mut events) = (vec![0.0; 12 * 7200], Vec::new());
    own.fill_with_events(&mut expected, &mut |event: biosim_core::Event| {
        events.push((
            event.time_us(),
            event.kind().name().into(),
            std::format!("{}", event.label()),
        ));
    });

    let (mut storage, mut model) = (vec![0_u8; BIOSIM_SUBJECT_TWELVE_LEADS_BYTES], null_mut());
    let (mut samples, mut kept) = (vec![0.0; expected.len()], Vec::<(u64, String, String)>::new());
    let (mut channel, mut count, mut bpm) =
        (unsafe { core::mem::zeroed::<BiosimChannel>() }, 0, 0.0);
    let (place, size) = (storage.as_mut_ptr().cast(), storage.len());
    let statuses = unsafe {
        [
            biosim_init_subject(
                &BIOSIM_SUBJECT_TWELVE_LEADS,
                9,
                c"normal".as_ptr(),
                360.0,
                place,
                size,
                &mut model,
            ),
            biosim_set_condition(model, c"pvc".as_ptr()),
            biosim_set(model, c"hr".as_ptr(), 88.0),
            biosim_choose(model, c"environment".as_ptr(), c"ambulatory".as_ptr()),
            biosim_set_finding(model, c"lvh".as_ptr(), 70.0),
            biosim_set_infarct(model, c"lateral".as_ptr(), c"old".as_ptr()),
            biosim_fill_with_events(
                model,
                samples.as_mut_ptr(),
                samples.len(),
                Some(keep),
                (&raw mut kept).cast(),
            ),
            biosim_channel_count(model, &mut count),
            biosim_channel(model, 3, &mut channel),
            biosim_metric(model, c"hr".as_ptr(), &mut bpm),
        ]
    };
    assert_eq!(statuses, [BIOSIM_OK; 10]);
    assert!(samples == expected && kept == events && kept.iter().any(|event| event.2 == "V"));
    assert_eq!((count, &*text(&channel.name), &*text(&channel.unit)), (12, "aVR", "mV"));
    assert_eq!(Some(bpm), own.metric(biosim_core::Metric::HeartRateBpm));
    assert_eq!(unsafe { biosim_fill(model, samples.as_mut_ptr(), 13) }, BIOSIM_TOO_SMALL);
}

#[test]
fn storage_may_have_any_alignment_and_nothing_beyond_it_is_touched() {
    for offset in 0..16 {
        let mut memory = vec![0xa5_u8; BIOSIM_ECG_BYTES + 32];
        let (status, model) = ecg_in(&mut memory[offset..][..BIOSIM_ECG_BYTES]);
        let highest = (0..500).fold(0.0, |highest: f32, _| {
            let mut sample = 0.0;
            assert_eq!(unsafe { biosim_next(model, &mut sample) }, BIOSIM_OK);
            highest.max(sample)
        });
        assert!(status == BIOSIM_OK && (highest - 1.0).abs() < 0.02);
        assert!(
            memory[..offset]
                .iter()
                .chain(&memory[offset + BIOSIM_ECG_BYTES..])
                .all(|&byte| byte == 0xa5)
        );
    }
    assert_eq!(ecg_in(&mut [0; BIOSIM_ECG_BYTES - 1]), (BIOSIM_TOO_SMALL, null_mut()));
}

#[test]
fn every_null_pointer_is_refused() {
    let (mut storage, mut other) = ([0_u8; BIOSIM_ECG_BYTES], [0_u8; BIOSIM_SUBJECT_ECG_BYTES]);
    let (model, name, place, mut made) =
        (ecg_in(&mut storage).1, c"hr".as_ptr(), other.as_mut_ptr().cast(), null_mut());
    let (size, normal) = (other.len(), c"normal".as_ptr());
    let statuses = unsafe {
        [
            biosim_init(null(), normal, 500.0, place, size, &mut made),
            biosim_init(&BIOSIM_ECG, null(), 500.0, place, size, &mut made),
            biosim_init(&BIOSIM_ECG, normal, 500.0, null_mut(), size, &mut made),
            biosim_init(&BIOSIM_ECG, normal, 500.0, place, size, null_mut()),
            biosim_init_subject(null(), 1, normal, 500.0, place, size, &mut made),
            biosim_set(null_mut(), name, 60.0),
            biosim_set(model, null(), 60.0),
            biosim_choose(model, c"environment".as_ptr(), null()),
            biosim_set_condition(model, null()),
            biosim_set_finding(model, null(), 50.0),
            biosim_set_infarct(model, null(), null()),
            biosim_reseed(null_mut(), 1),
            biosim_explain(model, null_mut(), 10),
            biosim_explain(null(), place.cast(), 200),
            biosim_channel_count(model, null_mut()),
            biosim_channel(model, 0, null_mut()),
            biosim_next(model, null_mut()),
            biosim_fill(model, null_mut(), 1),
            biosim_metric(model, null(), &mut 0.0),
            biosim_dac_code(0.0, 8, -1.0, 1.0, null_mut()),
        ]
    };
    assert_eq!(statuses, [BIOSIM_NULL_POINTER; 20]);
}

#[test]
fn a_refusal_has_a_code_a_message_and_an_explanation() {
    let (mut storage, mut why) = ([0_u8; BIOSIM_ECG_BYTES], [1; 200]);
    let model = ecg_in(&mut storage).1;
    unsafe {
        assert_eq!(biosim_set(model, c"tempo".as_ptr(), 60.0), BIOSIM_UNKNOWN_NAME);
        assert_eq!(biosim_set(model, c"\xff".as_ptr(), 60.0), BIOSIM_UNKNOWN_NAME);
        assert_eq!(biosim_set(model, c"spo2".as_ptr(), 90.0), BIOSIM_NOT_APPLICABLE);
        assert_eq!(biosim_set_finding(model, c"lvh".as_ptr(), 50.0), BIOSIM_NOT_APPLICABLE);
        assert_eq!(biosim_set(model, c"qt".as_ptr(), 890.0), BIOSIM_DOES_NOT_FIT);
        assert_eq!(biosim_metric(model, c"spo2".as_ptr(), &mut 0.0), BIOSIM_NO_VALUE);
        assert_eq!(biosim_dac_code(0.0, 30, -1.0, 1.0, &mut 0), BIOSIM_OUT_OF_RANGE);
        assert_eq!(biosim_set(model, c"hr".as_ptr(), f32::NAN), BIOSIM_OUT_OF_RANGE);
        assert_eq!(biosim_explain(model, why.as_mut_ptr(), why.len()), BIOSIM_OK);
        assert!(text(&why).starts_with("hr is NaN, outside its valid range of"));
        assert_eq!(biosim_explain(model, why.as_mut_ptr(), 6), BIOSIM_TOO_SMALL);
        assert_eq!(text(&why), "hr is");
        let mut messages: Vec<_> =
            (0..=12).map(|status| CStr::from_ptr(biosim_message(status))).collect();
        messages.sort();
        messages.dedup();
        assert_eq!(messages.len(), 13);
    }
}

#[test]
fn a_copy_is_no_model_and_a_handler_cannot_call_its_own() {
    unsafe extern "C" fn meddle(_: *const BiosimEvent, context: *mut c_void) {
        let (model, status) = unsafe { &mut *context.cast::<(*mut BiosimModel, BiosimStatus)>() };
        *status = unsafe { biosim_reseed(*model, 1) };
    }
    let mut storage = [0_u64; BIOSIM_ECG_BYTES / 8];
    let model = ecg_in(unsafe { storage.align_to_mut().1 }).1;
    let mut context = (model, BIOSIM_OK);
    unsafe {
        biosim_fill_with_events(
            model,
            [0.0; 500].as_mut_ptr(),
            500,
            Some(meddle),
            (&raw mut context).cast(),
        );
        assert_eq!((context.1, biosim_reseed(model, 1)), (BIOSIM_BUSY, BIOSIM_OK));
        let mut copy = model.read();
        assert_eq!(biosim_reseed(&mut copy, 1), BIOSIM_NOT_A_MODEL);
    }
}

/// A model with room for ramps, whose storage is never freed.
fn directed(condition: Condition) -> *mut BiosimModel {
    let kind = match condition.signal() {
        Signal::Ecg => &BIOSIM_SUBJECT_ECG.0,
        Signal::Patient => &BIOSIM_SUBJECT_PATIENT.0,
        Signal::Bedside => &BIOSIM_BEDSIDE.0,
        Signal::Ppg => &BIOSIM_PPG.0,
        Signal::Resp => &BIOSIM_RESP.0,
        _ => &BIOSIM_EMG.0,
    };
    let kind = BiosimSubjectKind(crate::storage::Kind { ..*kind });
    let (name, mut model) = (CString::new(condition.name()).unwrap(), null_mut());
    let room = |size| vec![0_u8; size].leak().as_mut_ptr().cast();
    let size = BIOSIM_BEDSIDE_BYTES;
    unsafe {
        let made = biosim_init_subject(
            &kind,
            BIOSIM_TEXTBOOK,
            name.as_ptr(),
            500.0,
            room(size),
            size,
            &mut model,
        );
        let size = BIOSIM_DIRECTOR_BYTES;
        assert_eq!([made, biosim_direct(model, room(size), size)], [BIOSIM_OK; 2]);
    }
    model
}

#[test]
fn the_table_of_changes_gives_the_cores_samples() {
    for line in include_str!("../../biosim-core/tests/changes.txt").lines().skip(1) {
        let (condition, words) = line.split_once(": ").unwrap();
        let condition: Condition = condition.replace(' ', "/").parse().unwrap();
        let mut own = Artifacts::new(Model::new(condition, None, Leads::One, 500.0).unwrap());
        let (mut director, cut) = (Director::NEW, 1000 * own.channel_count());
        let (mut expected, mut samples) = (vec![0.0; 3 * cut], vec![0.0; 3 * cut]);
        own.fill(&mut expected[..cut]);
        director
            .make(&Change::read(condition.signal(), words).unwrap(), None, 2000, &mut own)
            .unwrap();
        director.play(None, &mut own, &mut expected[cut..], &mut |_| {}).unwrap();

        let (model, text) = (directed(condition), CString::new(words).unwrap());
        let statuses = unsafe {
            [
                biosim_fill(model, samples.as_mut_ptr(), cut),
                biosim_change(model, text.as_ptr()),
                biosim_fill(model, samples[cut..].as_mut_ptr(), 2 * cut),
            ]
        };
        assert!(statuses == [BIOSIM_OK; 3] && samples == expected, "{line}: {statuses:?}");
    }
}

#[test]
fn a_scenario_follows_its_times_and_its_actions() {
    let model = directed("bedside/normal".parse().unwrap());
    let step_after = |seconds: usize| {
        let (mut frames, mut name) = (vec![0.0; 7 * 500 * seconds], [0; BIOSIM_NAME_BYTES]);
        unsafe {
            assert_eq!(biosim_fill(model, frames.as_mut_ptr(), frames.len()), BIOSIM_OK);
            assert_eq!(biosim_step(model, name.as_mut_ptr(), name.len()), BIOSIM_OK);
        }
        text(&name)
    };
    let lesson =
        c"step well\nafter 3 s go to arrest\nstep arrest\nrhythm VF\non shock go to well\n";
    let mut why = [0; 200];
    unsafe {
        assert_eq!(biosim_scenario(model, lesson.as_ptr()), BIOSIM_OK);
        assert_eq!([2, 2].map(step_after), ["well", "arrest"]);
        assert_ne!(biosim_scenario(model, c"step one\nrhythm vtt\n".as_ptr()), BIOSIM_OK);
        biosim_explain(model, why.as_mut_ptr(), why.len());
        assert!(text(&why).contains("line 2"), "{}", text(&why));
        assert_eq!(biosim_shock(model), BIOSIM_OK);
        assert_eq!(step_after(1), "well");
        assert_eq!(biosim_scenario(model, c"pea".as_ptr()), BIOSIM_OK);
        for (name, status, cause) in [
            (c"vf-arest", BIOSIM_UNKNOWN_NAME, "no shipped scenario"),
            (c"rate-steps", BIOSIM_NOT_APPLICABLE, "another signal"),
        ] {
            assert_eq!(biosim_scenario(model, name.as_ptr()), status);
            biosim_explain(model, why.as_mut_ptr(), why.len());
            assert!(text(&why).contains(cause), "{}", text(&why));
        }
    }
}

#[test]
fn a_ramp_needs_a_director_and_other_changes_do_not() {
    let mut storage = [0_u8; BIOSIM_ECG_BYTES];
    let model = ecg_in(&mut storage).1;
    unsafe {
        assert_eq!(biosim_change(model, c"AF hr=130".as_ptr()), BIOSIM_OK);
        assert_eq!(biosim_change(model, c"hr=90 over=5".as_ptr()), BIOSIM_NO_DIRECTOR);
        assert_eq!(biosim_change(model, c"tempo=90".as_ptr()), BIOSIM_UNKNOWN_NAME);
        assert_eq!(biosim_change(model, null()), BIOSIM_NULL_POINTER);
        assert_eq!(biosim_direct(model, null_mut(), 4096), BIOSIM_NULL_POINTER);
        assert_eq!(biosim_direct(model, [0_u8; 8].as_mut_ptr().cast(), 8), BIOSIM_TOO_SMALL);
    }
}

#[test]
fn a_dac_code_spans_the_range() {
    let code = |sample| {
        let mut code = 7;
        assert_eq!(unsafe { biosim_dac_code(sample, 12, -1.0, 3.0, &mut code) }, BIOSIM_OK);
        code
    };
    assert_eq!([-5.0, -1.0, 0.0, 3.0].map(code), [0, 0, 1024, 4095]);
}

#[test]
fn the_header_declares_all_that_was_released() {
    let is_code =
        |line: &&str| !["/*", "*", "//"].iter().any(|start| line.trim_start().starts_with(start));
    let lines = include_str!("../include/biosim.h").lines().filter(is_code);
    let header: String =
        lines.flat_map(str::split_whitespace).flat_map(|word| [word, " "]).collect();
    for declaration in include_str!("../checks/released.txt").lines().skip(2) {
        assert!(header.contains(&[declaration, " "].concat()), "{declaration}");
    }
}

fn chip_in(
    storage: &mut [u8],
    name: &CStr,
    model: *mut BiosimModel,
) -> (BiosimStatus, *mut BiosimChip) {
    let (mut chip, place) = (core::ptr::dangling_mut(), storage.as_mut_ptr().cast());
    (unsafe { biosim_chip_init(name.as_ptr(), model, place, storage.len(), &mut chip) }, chip)
}

#[test]
fn a_chip_plays_its_model_byte_by_byte_and_follows_a_ramp() {
    let (mut storage, mut room) = ([0; BIOSIM_ECG_BYTES], [0_u8; BIOSIM_DIRECTOR_BYTES]);
    let (model, mut for_chip) = (ecg_in(&mut storage).1, [0; BIOSIM_CHIP_BYTES + 1]);
    let (_, chip) = chip_in(&mut for_chip[1..], c"ads1292r", model);
    let exchange = |bytes: &mut [u8]| unsafe {
        assert_eq!(biosim_chip_write_pin(chip, c"cs".as_ptr(), 0), BIOSIM_OK);
        bytes.iter_mut().for_each(|byte| assert_eq!(biosim_chip_spi(chip, byte, 1), BIOSIM_OK));
        assert_eq!(biosim_chip_write_pin(chip, c"cs".as_ptr(), 1), BIOSIM_OK);
    };
    let highest_mv_in_a_second = || {
        let next = |_| {
            let (mut level, mut frame) = (1, [0; 9]);
            while level == 1 {
                assert_eq!(
                    unsafe { biosim_chip_read_pin(chip, c"drdy".as_ptr(), &mut level) },
                    BIOSIM_OK
                );
            }
            exchange(&mut frame);
            (i32::from_be_bytes([frame[6], frame[7], frame[8], 0]) >> 8) as f32 * 2420.0
                / 6.0
                / 8_388_607.0
        };
        (0..500).map(next).fold(0.0, f32::max)
    };
    exchange(&mut [0x11, 0x42, 0x00, 0xa0, 0x10, 0x08]);
    unsafe {
        assert_eq!(biosim_direct(model, room.as_mut_ptr().cast(), room.len()), BIOSIM_OK);
        assert_eq!(biosim_change(model, c"r-mv=1".as_ptr()), BIOSIM_OK);
        assert!((highest_mv_in_a_second() - 1.0).abs() < 0.04);
        assert_eq!(biosim_change(model, c"r-mv=2 over=2".as_ptr()), BIOSIM_OK);
        assert_eq!(biosim_chip_wait_us(chip, 4_000_000), BIOSIM_OK);
        assert!((highest_mv_in_a_second() - 2.0).abs() < 0.08);

        let mut counts = BiosimChipCounts { now_us: 0, samples_made: 0, samples_lost: 0 };
        assert_eq!(biosim_chip_counts(chip, &mut counts), BIOSIM_OK);
        assert_eq!(
            (counts.now_us / 100_000, counts.samples_made / 10, counts.samples_lost),
            (60, 299, 1999)
        );

        let mut identity = [0x11, 0x20, 0x00, 0x00];
        exchange(&mut identity);
        assert_eq!(identity[3], 0x73);
        assert_eq!(biosim_chip_fault(chip, c"corrupt-transfer".as_ptr(), 0.0, 0), BIOSIM_OK);
        let (mut spoilt, mut whole) = ([0x12, 0], [0x12, 0]);
        exchange(&mut spoilt);
        exchange(&mut whole);
        assert_eq!((spoilt[1] ^ whole[1]).count_ones(), 1);
    }
}

#[test]
fn a_chip_refuses_what_it_lacks_and_says_why() {
    let (mut storage, mut for_chip) = ([0; BIOSIM_ECG_BYTES], [0; BIOSIM_CHIP_BYTES]);
    let model = ecg_in(&mut storage).1;
    assert_eq!(chip_in(&mut for_chip, c"max30102", model), (BIOSIM_NOT_APPLICABLE, null_mut()));
    assert_eq!(chip_in(&mut for_chip, c"ad8232", model).0, BIOSIM_UNKNOWN_NAME);
    assert_eq!(chip_in(&mut for_chip[1..], c"max30003", model).0, BIOSIM_TOO_SMALL);
    assert_eq!(chip_in(&mut for_chip, c"max30003", null_mut()).0, BIOSIM_NULL_POINTER);
    let (chip, mut words) = (chip_in(&mut for_chip, c"max30003", model).1, [0; 256]);
    unsafe {
        assert_eq!(biosim_chip_wait_us(model.cast(), 1), BIOSIM_NOT_A_CHIP);
        assert_eq!(biosim_chip_spi(chip, null_mut(), 1), BIOSIM_NULL_POINTER);
        assert_eq!(biosim_chip_i2c(chip, 0x57, null(), 0, null_mut(), 0), BIOSIM_NOT_APPLICABLE);
        assert_eq!(biosim_chip_write_pin(chip, c"start".as_ptr(), 1), BIOSIM_NOT_APPLICABLE);
        assert_eq!(biosim_chip_sleep_until_low(chip, c"int".as_ptr()), BIOSIM_DOES_NOT_FIT);
        assert_eq!(biosim_chip_curve(chip, 0.0, -25.0, 110.0), BIOSIM_NOT_APPLICABLE);
        assert_eq!(biosim_chip_fault(chip, c"no-finger".as_ptr(), 0.0, 0), BIOSIM_NOT_APPLICABLE);
        assert_eq!(biosim_chip_fault(chip, c"stalled-host".as_ptr(), -1.0, 0), BIOSIM_OUT_OF_RANGE);
        assert_eq!(biosim_chip_option(chip, c"bus-hz".as_ptr(), f32::NAN), BIOSIM_OUT_OF_RANGE);
        assert_eq!(biosim_explain(model, words.as_mut_ptr(), words.len()), BIOSIM_OK);
        assert_eq!(text(&words), "a bus runs at 1 kHz to 20 MHz");
        assert_eq!(biosim_chip_fault(chip, c"stall".as_ptr(), 1.0, 0), BIOSIM_UNKNOWN_NAME);
        biosim_explain(model, words.as_mut_ptr(), words.len());
        assert!(text(&words).contains("no such fault"));
        assert_eq!(biosim_chip_problems(chip, words.as_mut_ptr(), words.len()), BIOSIM_OK);
        assert!(text(&words).contains("EN_ECG"));
        assert_eq!(biosim_chip_problems(chip, words.as_mut_ptr(), 8), BIOSIM_TOO_SMALL);
    }
}
