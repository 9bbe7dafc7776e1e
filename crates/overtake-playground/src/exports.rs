//! The functions that the page's worker calls. Texts go both ways through one buffer.
//!
//! The worker calls `make_room`, copies its question there, calls `answer`, and reads the reply from the buffer.

#![allow(unsafe_code, reason = "an export must keep its name. No pointer is read here")]

use std::cell::RefCell;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes the buffer `length` bytes long.
#[unsafe(no_mangle)]
extern "C" fn make_room(length: usize) {
    BUFFER.set(vec![0; length]);
}

#[unsafe(no_mangle)]
extern "C" fn buffer_start() -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| buffer.as_mut_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn buffer_length() -> usize {
    BUFFER.with_borrow(Vec::len)
}

/// Puts the reply in the place of the question. If it traps, the buffer has the message of the panic, or nothing.
#[unsafe(no_mangle)]
extern "C" fn answer() {
    std::panic::set_hook(Box::new(|panic| BUFFER.set(panic.to_string().into_bytes())));
    let question = BUFFER.take();
    BUFFER.set(crate::reply(&String::from_utf8_lossy(&question)).into_bytes());
}
