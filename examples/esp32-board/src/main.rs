//! The patient simulator. `docs/guides/building-the-board.md` and `docs/guides/twelve-lead-cable.md` have its wiring.

#![no_std]
#![no_main]

mod credentials;
#[cfg(feature = "esp32c3")]
mod floats;

use core::fmt::Write;

use biosim_device::Config;
#[cfg(any(feature = "dac8568", feature = "mcp4922"))]
use biosim_esp32::CableDac;
use biosim_esp32::{ADDRESS, Board, Error, Led, Monitor, Parts, Serial, start_network};
use embassy_executor::Spawner;
use esp_backtrace as _;
use esp_hal::clock::CpuClock;
use esp_hal::peripherals::{Peripherals, WIFI};
use esp_hal::timer::timg::TimerGroup;
use heapless::String;
use static_cell::StaticCell;

esp_bootloader_esp_idf::esp_app_desc!();

#[cfg(all(feature = "dac8568", feature = "mcp4922"))]
compile_error!("enable only one of the features dac8568 and mcp4922");

/// How far ahead of the pin the queue is filled. The slowest change must be worked out within it.
const LATENCY_MS: u16 =
    if cfg!(any(feature = "esp32c3", feature = "soft-float")) { 200 } else { 30 };

/// One output, with its filters.
#[cfg(not(any(feature = "dac8568", feature = "mcp4922")))]
mod output {
    use biosim_device::Command;
    use biosim_esp32::Dac;
    use biosim_mux::FilterBank;

    use super::{Config, LATENCY_MS};

    /// For a patient monitor, add the divider that is fitted, as in `.with_attenuator(20_000.0, 33.0)`.
    pub const CONFIG: Config = Config::new(Dac::BITS).with_latency_ms(LATENCY_MS);
    pub const AT_POWER_ON: Command = Command::ShowCover;

    /// Change this to the parts that are fitted, as in `FilterBank::STANDARD.with_switch_ohms(80.0).unwrap()`.
    pub fn filters() -> FilterBank {
        FilterBank::STANDARD
    }
}

/// A monitor's cable.
#[cfg(any(feature = "dac8568", feature = "mcp4922"))]
mod output {
    use biosim_core::{Cable, Signal};
    use biosim_device::Command;

    use super::{Config, LATENCY_MS};

    const IS_A_DAC8568: bool = cfg!(feature = "dac8568");
    /// The widest cable that has its dividers fitted.
    pub const CABLE: Cable = if IS_A_DAC8568 { Cable::TenWire } else { Cable::ThreeWire };
    pub const CONFIG: Config = Config::new(if IS_A_DAC8568 { 16 } else { 12 })
        .with_latency_ms(LATENCY_MS)
        .with_full_scale_v(2.5)
        .with_attenuator(12_400.0, 100.0);
    /// So that a monitor shows a heartbeat before any phone has joined.
    pub const AT_POWER_ON: Command = Command::Start(Signal::Ecg.default_condition());
}

static MONITOR: Monitor = Monitor::new(credentials::ACCESS);

#[esp_rtos::main]
async fn main(spawner: Spawner) {
    biosim_esp32::watch_main_stack();
    let chip = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    if let Err(error) = run(spawner, chip).await {
        panic!("{error}");
    }
}

/// The radio keeps the first core. The second has the instrument and its interrupt to itself.
#[cfg(feature = "esp32")]
async fn run(spawner: Spawner, chip: Peripherals) -> Result<(), Error> {
    extern crate alloc;
    use alloc::boxed::Box;

    use esp_hal::system::Stack;
    use esp_hal::time::Duration;

    const HAS_A_CABLE: bool = cfg!(any(feature = "dac8568", feature = "mcp4922"));
    const SECOND_STACK_KB: usize = if HAS_A_CABLE { 68 } else { 56 };
    const RADIO_KB: usize = 70;
    const RECLAIMED_KB: usize = 96;

    esp_alloc::heap_allocator!(#[esp_hal::ram(reclaimed)] size: RECLAIMED_KB * 1024);
    esp_alloc::heap_allocator!(size: (SECOND_STACK_KB + RADIO_KB - RECLAIMED_KB) * 1024);
    // From the heap, because that reaches the RAM that statics cannot.
    let stack =
        Box::leak(Box::write(Box::new_uninit(), Stack::<{ SECOND_STACK_KB * 1024 }>::new()));
    let stack = biosim_esp32::watch_second_stack(stack);
    esp_rtos::start(TimerGroup::new(chip.TIMG0).timer0, chip.FROM_CPU_INTR0);
    let about = open_network(spawner, chip.WIFI);

    let run_instrument = move || -> Result<(), Error> {
        #[cfg(not(any(feature = "dac8568", feature = "mcp4922")))]
        let dac = biosim_esp32::Dac::new(chip.DAC1, chip.GPIO25);
        #[cfg(feature = "dac8568")]
        let dac =
            CableDac::dac8568(output::CABLE, chip.SPI2, chip.GPIO26, chip.GPIO25, chip.GPIO27)?;
        #[cfg(feature = "mcp4922")]
        let dac = CableDac::mcp4922(
            output::CABLE,
            chip.SPI2,
            chip.GPIO26,
            chip.GPIO25,
            chip.GPIO27,
            chip.GPIO32,
        )?;
        let console = Serial::new(chip.UART0, chip.GPIO3, chip.GPIO1);
        let parts = Parts::new(chip.TIMG1, dac, console, (chip.ADC1, chip.GPIO34))
            .with_display(Serial::new(chip.UART1, chip.GPIO16, chip.GPIO17))
            .with_led(Led::new(
                chip.LEDC,
                [chip.GPIO21.into(), chip.GPIO22.into(), chip.GPIO23.into()],
            )?);
        #[cfg(not(any(feature = "dac8568", feature = "mcp4922")))]
        let parts =
            parts.with_selector([chip.GPIO32.into(), chip.GPIO33.into()], output::filters());
        let mut board = Board::start(parts, output::CONFIG, &MONITOR, about)?;
        board.execute(output::AT_POWER_ON)?;
        loop {
            board.poll();
            esp_rtos::CurrentThreadHandle::get().delay(Duration::from_millis(1));
        }
    };
    esp_rtos::start_second_core(chip.CPU_CTRL, chip.FROM_CPU_INTR1, stack, move || {
        if let Err(error) = run_instrument() {
            panic!("{error}");
        }
    });
    Ok(())
}

/// The instrument shares the one core with the radio and the web.
#[cfg(feature = "esp32c3")]
async fn run(spawner: Spawner, chip: Peripherals) -> Result<(), Error> {
    esp_alloc::heap_allocator!(#[esp_hal::ram(reclaimed)] size: 64 * 1024);
    esp_alloc::heap_allocator!(size: 40 * 1024);
    esp_rtos::start(TimerGroup::new(chip.TIMG0).timer0, chip.FROM_CPU_INTR0);
    let about = open_network(spawner, chip.WIFI);

    #[cfg(not(any(feature = "dac8568", feature = "mcp4922")))]
    let dac = biosim_esp32::Dac::new(chip.SPI2, chip.GPIO8, chip.GPIO2, chip.GPIO10)?;
    #[cfg(feature = "dac8568")]
    let dac = CableDac::dac8568(output::CABLE, chip.SPI2, chip.GPIO8, chip.GPIO2, chip.GPIO10)?;
    #[cfg(feature = "mcp4922")]
    let dac = CableDac::mcp4922(
        output::CABLE,
        chip.SPI2,
        chip.GPIO8,
        chip.GPIO2,
        chip.GPIO10,
        chip.GPIO0,
    )?;
    let console = Serial::new(chip.UART0, chip.GPIO20, chip.GPIO21);
    let parts = Parts::new(chip.TIMG1, dac, console, (chip.ADC1, chip.GPIO3))
        .with_display(Serial::new(chip.UART1, chip.GPIO4, chip.GPIO5))
        .with_led(Led::new(
            chip.LEDC,
            [chip.GPIO6.into(), chip.GPIO7.into(), esp_hal::gpio::NoPin.into()],
        )?);
    #[cfg(not(any(feature = "dac8568", feature = "mcp4922")))]
    let parts = parts.with_selector([chip.GPIO0.into(), chip.GPIO1.into()], output::filters());
    let mut board = Board::start(parts, output::CONFIG, &MONITOR, about)?;
    board.execute(output::AT_POWER_ON)?;
    loop {
        board.poll();
        // Longer rounds leave more of the flash's small cache to the signal.
        embassy_time::Timer::after_millis(10).await;
    }
}

/// Returns what the console says of the board. The instrument works without its radio too.
fn open_network(spawner: Spawner, radio: WIFI<'static>) -> &'static str {
    static ABOUT: StaticCell<String<256>> = StaticCell::new();
    let mac = esp_hal::efuse::base_mac_address();
    let (name, passphrase) =
        (credentials::network_name(mac.as_bytes()), credentials::passphrase(mac.as_bytes()));
    let about = ABOUT.init(String::new());
    writeln!(about, "board: {}, {} MHz", esp_hal::chip!(), esp_hal::clock::cpu_clock().as_mhz())
        .ok();
    match start_network(spawner, radio, &name, &passphrase, &MONITOR) {
        Ok(()) => writeln!(
            about,
            "network: {name}\npassphrase: {passphrase}\nweb monitor: http://{ADDRESS}/"
        )
        .ok(),
        Err(error) => writeln!(about, "no network: {error}").ok(),
    };
    about
}
