//! Loading a saved plan, and checking whatever loads.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match bat_io::load_plan(data) {
        Ok(saved) => drop(bat_core::check(&saved.plan)),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
