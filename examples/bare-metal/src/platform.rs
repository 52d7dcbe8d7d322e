//! Starting, printing and stopping: by semihosting in QEMU, or through `run.mjs` or `xtensa/start.s`.

pub use host::{exit, print_line};

#[cfg(any(target_arch = "arm", target_arch = "riscv32"))]
mod host {
    pub fn print_line(line: core::fmt::Arguments<'_>) {
        semihosting::println!("{line}");
    }

    pub fn exit(code: i32) -> ! {
        semihosting::process::exit(code)
    }
}

#[cfg(any(target_arch = "wasm32", target_arch = "xtensa"))]
mod host {
    use core::fmt::{self, Write};

    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        safe fn put(byte: u8);
        safe fn quit(code: i32) -> !;
    }

    struct Console;

    impl Write for Console {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.bytes().for_each(|byte| put(byte));
            Ok(())
        }
    }

    pub fn print_line(line: fmt::Arguments<'_>) {
        let _ = writeln!(Console, "{line}");
    }

    pub fn exit(code: i32) -> ! {
        quit(code)
    }
}

/// Starts the firmware in a function that gives a `Result`, which becomes the exit status. A second
/// argument replaces what happens on a panic.
#[macro_export]
macro_rules! start_in {
    ($run:ident) => {
        $crate::start_in!($run, $crate::platform::exit(101));
    };
    ($run:ident, $on_panic:expr) => {
        #[cfg_attr(target_arch = "arm", cortex_m_rt::entry)]
        #[cfg_attr(target_arch = "riscv32", riscv_rt::entry)]
        #[cfg_attr(any(target_arch = "wasm32", target_arch = "xtensa"), unsafe(no_mangle))]
        fn start() -> ! {
            $crate::platform::exit($run().is_err().into())
        }

        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
            $on_panic
        }
    };
}
