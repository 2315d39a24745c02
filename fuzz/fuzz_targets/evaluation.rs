#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| laws::evaluation(&laws::Case::from_bytes(bytes)));
