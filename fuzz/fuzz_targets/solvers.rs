#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let case = laws::Case::from_bytes(bytes);
    laws::solving(&case);
    laws::constraints(&case);
    laws::roots(&case);
    laws::claims(&case);
});
