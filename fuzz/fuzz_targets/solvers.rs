#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| laws::solving(&laws::Case::from_bytes(bytes)));
