//! The wire protocol, on literal bytes.

use biosim_nextion::{EncodeError, Failure, Instruction, Parser, Reply};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const END: [u8; 3] = [0xff; 3];

fn encoded(instruction: Instruction<'_>) -> Result<String, EncodeError> {
    let mut buffer = [0; 64];
    let bytes = instruction.encode(&mut buffer)?;
    Ok(String::from_utf8(bytes.strip_suffix(&END).unwrap().to_vec()).unwrap())
}

fn parsed(bytes: &[u8]) -> Vec<Reply> {
    let mut parser = Parser::new();
    let mut replies: Vec<Reply> = bytes.iter().filter_map(|&byte| parser.push(byte)).collect();
    replies.extend(std::iter::from_fn(|| parser.give_up()));
    replies
}

#[test]
fn instructions_are_written_as_the_instruction_set_says() {
    for (instruction, text) in [
        (Instruction::Page(10), "page 10"),
        (Instruction::SendMe, "sendme"),
        (Instruction::SetNumber { component: "nst", attribute: "val", value: -15 }, "nst.val=-15"),
        (
            Instruction::SetText { component: "p1.t0", text: "a\"b\\c\nd\0ÿ" },
            r#"p1.t0.txt="a\"b\\c\rd ÿ""#,
        ),
        (Instruction::Get { component: "h_hr", attribute: "val" }, "get h_hr.val"),
        (Instruction::Show { component: "npr", is_visible: false }, "vis npr,0"),
        (Instruction::Add { id: 1, channel: 0, value: 255 }, "add 1,0,255"),
        (Instruction::Clear { id: 1 }, "cle 1,255"),
    ] {
        assert_eq!(encoded(instruction).as_deref(), Ok(text));
    }
}

#[test]
fn a_name_cannot_carry_an_instruction_and_a_long_text_is_not_cut() {
    for component in ["", "t0 rest", "t0\"", "ÿ", &"a".repeat(30)] {
        assert_eq!(
            encoded(Instruction::SetText { component, text: "" }),
            Err(EncodeError::BadName)
        );
    }
    assert_eq!(
        encoded(Instruction::Get { component: "t0", attribute: "val=1" }),
        Err(EncodeError::BadName)
    );
    assert_eq!(
        encoded(Instruction::SetText { component: "t0", text: &"a".repeat(53) }),
        Err(EncodeError::NoRoom)
    );
}

fn fixed_frames() -> Vec<(Vec<u8>, Reply)> {
    let position = |is_press, is_asleep| Reply::Position { x: 122, y: 286, is_press, is_asleep };
    let payloads: [(&[u8], Reply); 21] = [
        (&[0x01], Reply::Success),
        (&[0x00], Reply::Failed(Failure::Instruction)),
        (&[0x1a], Reply::Failed(Failure::Name)),
        (&[0x00, 0x00, 0x00], Reply::Started),
        (&[0x24], Reply::Overflow),
        (&[0x65, 7, 26, 1], Reply::Touch { page: 7, component: 26, is_press: true }),
        (&[0x65, 0, 1, 0], Reply::Touch { page: 0, component: 1, is_press: false }),
        (&[0x66, 5], Reply::Page(5)),
        (&[0x66, 255], Reply::Page(255)),
        (&[0x67, 0x00, 0x7a, 0x01, 0x1e, 1], position(true, false)),
        (&[0x68, 0x00, 0x7a, 0x01, 0x1e, 0], position(false, true)),
        (&[0x71, 0xff, 0xff, 0xff, 0xff], Reply::Number(-1)),
        (&[0x71, 0xff, 0x00, 0x00, 0x00], Reply::Number(255)),
        (&[0x71, 0xff, 0xff, 0xff, 0x00], Reply::Number(0xff_ffff)),
        (&[0x71, 0x01, 0x02, 0x03, 0x04], Reply::Number(67_305_985)),
        (&[0x86], Reply::Asleep),
        (&[0x87], Reply::Awake),
        (&[0x88], Reply::Ready),
        (&[0x89], Reply::Upgrading),
        (&[0xfd], Reply::TransferDone),
        (&[0xfe], Reply::TransferReady),
    ];
    payloads.into_iter().map(|(payload, reply)| ([payload, &END].concat(), reply)).collect()
}

#[test]
fn every_frame_is_read_on_its_last_byte_after_any_other() {
    for ((first, first_reply), (second, second_reply)) in fixed_frames()
        .into_iter()
        .flat_map(|first| fixed_frames().into_iter().map(move |second| (first.clone(), second)))
    {
        let mut parser = Parser::new();
        for (frame, reply) in [(first, first_reply), (second, second_reply)] {
            let mut replies: Vec<_> = frame.iter().map(|&byte| parser.push(byte)).collect();
            assert_eq!(replies.pop(), Some(Some(reply)));
            assert!(replies.iter().all(Option::is_none));
        }
    }
}

#[test]
fn every_failure_has_its_code() {
    let codes = [0, 2, 3, 4, 5, 6, 9, 0x11, 0x12, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x1f, 0x20, 0x23];
    let failures = (0..=255).filter_map(|code| match parsed(&[code, 0xff, 0xff, 0xff])[..] {
        [Reply::Failed(failure)] => Some(failure as u8),
        _ => None,
    });
    assert!(failures.eq(codes));
}

#[test]
fn text_runs_to_its_terminator_and_says_when_it_was_cut() {
    for (text, kept) in
        [(&b""[..], 0), (b"e\xff\xfff\x00", 5), (&[b'x'; 64], 64), (&[b'x'; 500], 64)]
    {
        let replies = parsed(&[&[0x70], text, &END, &[0x66, 2], &END].concat());
        let [Reply::Text(got), Reply::Page(2)] = &replies[..] else { panic!("{replies:?}") };
        assert_eq!((got.as_bytes(), got.is_cut()), (&text[..kept], kept < text.len()));
    }
}

#[test]
fn a_stray_byte_costs_no_frame_unless_it_opens_a_text() {
    let touch = [0x65, 5, 2, 1, 0xff, 0xff, 0xff];
    // 0x71 and a touch are, byte for byte, a number.
    for stray in (0..=255).filter(|stray| ![0x70, 0x71].contains(stray)) {
        let replies = parsed(&[&[stray][..], &touch].concat());
        assert_eq!(replies, [Reply::Touch { page: 5, component: 2, is_press: true }], "{stray:#x}");
    }
    assert_eq!(parsed(&[0x67, 0x66, 3, 0xff, 0xff, 0xff]), [Reply::Page(3)]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn after_any_noise_and_a_silence_the_next_frame_is_read(
        noise in prop::collection::vec(prop_oneof![any::<u8>(), 0x65..=0x71_u8, Just(0xff), Just(0)], 0..200),
        (frame, reply) in prop::sample::select(fixed_frames()),
    ) {
        let mut parser = Parser::new();
        noise.into_iter().for_each(|byte| drop(parser.push(byte)));
        while parser.give_up().is_some() {}
        prop_assert_eq!(frame.into_iter().filter_map(|byte| parser.push(byte)).collect::<Vec<_>>(), [reply]);
    }
}
