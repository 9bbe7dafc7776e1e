//! Giving freed memory back to the system.
//!
//! glibc keeps what a thread has freed for that thread alone. So after large searches on several workers, the
//! process would hold several times its budget: 180 MB for `--memory 100M` on two. This is the only `unsafe` in
//! overtake.

/// Returns to the system the pages that no allocation uses.
pub fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    {
        // SAFETY: this is its signature in glibc. It takes no pointer, and may be called from any thread at any time.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
