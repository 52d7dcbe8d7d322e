#![no_main]

use biosim_device::SampleQueue;
use biosim_fuzz::bench::{Bench, Port};
use biosim_nextion::{Panel, Touchscreen};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (queue, mut scenarios) = (SampleQueue::new(), Default::default());
    let (mut bench, mut panel, mut port) =
        (Bench::new(&queue, &mut scenarios), Panel::new(), Port::default());
    // The bytes trickle in, so that they can answer what the panel asks.
    for chunk in bytes.chunks(4) {
        port.incoming = chunk;
        while !port.incoming.is_empty() {
            bench.run_5_ms();
            let Ok(()) = panel.poll(&mut bench.instrument, &mut port);
        }
    }
    draw_on_an_empty_page(bytes, &mut port);
    let is_harmless = |&byte: &u8| byte == 0xff || byte == 0 || byte >= b' ';
    assert!(port.sent.iter().all(is_harmless), "{:?}", port.sent);
});

/// A display answers every batch here, so that the bytes reach the screens and not only the search.
fn draw_on_an_empty_page<'a>(bytes: &'a [u8], port: &mut Port<'a>) {
    const IDENTITY_AND_PAGE: &[u8] = b"comok 1,0,NX4832T035\xff\xff\xff\x66\x00\xff\xff\xff";
    let (queue, mut scenarios) = (SampleQueue::new(), Default::default());
    let (mut bench, mut screen) = (Bench::new(&queue, &mut scenarios), Touchscreen::new());
    let (search, mut answered) = (std::iter::repeat_n(&[][..], 40), port.sent.len());
    for chunk in search.chain(bytes.chunks(9)) {
        let is_asked = port.sent.len() > answered && port.sent.ends_with(b"sendme\xff\xff\xff");
        if is_asked {
            answered = port.sent.len();
        }
        for incoming in [IDENTITY_AND_PAGE, chunk].into_iter().skip(usize::from(!is_asked)) {
            port.incoming = incoming;
            bench.run_5_ms();
            let Ok(()) = screen.poll(&mut bench.instrument, port);
        }
    }
    assert!(screen.report().is_some(), "the display was never found");
}
