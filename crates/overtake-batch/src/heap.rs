//! How the process gets memory from the system's allocator, and gives it back. This is the only `unsafe` in
//! overtake.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;

/// The size of a kept block is a multiple of this, and so is its address.
const STEP: usize = 16;
const LARGEST_KEPT: usize = 2048;
/// How many blocks of one size a thread may keep.
const MOST_KEPT: usize = 128;

/// The system's allocator, but each thread keeps some small blocks that it frees, and uses them again. It also counts
/// what the process holds, so that every phase of a run can be held to `--memory`.
///
/// A small test makes a few hundred allocations, and the next makes much the same. glibc keeps only seven blocks
/// of a size at hand, so without this a batch spends a tenth of its time there. What a thread has kept is lost when
/// it ends, so this is for a program whose threads last, such as the command line.
pub struct RecyclingAllocator;

/// Freed blocks of one size. Each holds the address of the next in its first word.
struct FreeList {
    first: Cell<*mut u8>,
    length: Cell<usize>,
}

thread_local! {
    // It has no destructor, so it never allocates, and can be used until the thread ends.
    static FREE_LISTS: [FreeList; LARGEST_KEPT / STEP] =
        const { [const { FreeList { first: Cell::new(ptr::null_mut()), length: Cell::new(0) } }; LARGEST_KEPT / STEP] };
}

/// The bytes that have been taken from the system, less what threads have yet to add in.
static TAKEN: AtomicIsize = AtomicIsize::new(0);
/// A thread adds its share in once it is this much, so that threads seldom touch the sum.
const WORTH_ADDING: usize = 64 << 10;
/// About what the system's allocator spends on a block besides its bytes.
const OVERHEAD: isize = 16;

thread_local! {
    static NOT_ADDED: Cell<isize> = const { Cell::new(0) };
}

/// About how many bytes the process holds on its heap. It is 0 in a program that has another allocator.
///
/// What one phase has freed is seldom of the sizes that the next wants. So once the count has fallen far, this gives the
/// free memory back, and the count stays near to what is resident.
pub(crate) fn heap_bytes() -> usize {
    const FAR: isize = 8 << 20;
    static HIGHEST: AtomicIsize = AtomicIsize::new(0);
    let (now, highest) = (TAKEN.load(Relaxed), HIGHEST.load(Relaxed));
    let has_fallen = highest - now > FAR.max(highest / 8);
    if has_fallen || now > highest {
        HIGHEST.store(now, Relaxed);
    }
    if has_fallen {
        release_freed_memory();
    }
    now.max(0) as usize
}

#[inline]
fn count(bytes: isize) {
    let share = NOT_ADDED.get() + bytes;
    let is_worth_adding = share.unsigned_abs() >= WORTH_ADDING;
    NOT_ADDED.set(if is_worth_adding { 0 } else { share });
    if is_worth_adding {
        TAKEN.fetch_add(share, Relaxed);
    }
}

/// What the system spends on a block.
fn cost(layout: Layout) -> isize {
    rounded(layout).size() as isize + OVERHEAD
}

/// The number of the list whose blocks serve for `layout`, if any does.
#[inline]
fn list_for(layout: Layout) -> Option<usize> {
    let last_byte = layout.size().wrapping_sub(1);
    (last_byte < LARGEST_KEPT && layout.align() <= STEP).then_some(last_byte / STEP)
}

/// The layout with which the system is asked for `layout`.
#[inline]
fn rounded(layout: Layout) -> Layout {
    list_for(layout).and_then(|list| Layout::from_size_align((list + 1) * STEP, STEP).ok()).unwrap_or(layout)
}

// SAFETY: every block comes from `System`, and goes back to it, with its `rounded` layout. That is the same for all
// layouts of one list, and has room for each of them and for an aligned address. A block is on a list only
// from `dealloc` to the `alloc` that takes it off, and only one thread can reach a list.
unsafe impl GlobalAlloc for RecyclingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let take = |list: &FreeList| {
            let block = ptr::NonNull::new(list.first.get())?;
            list.first.set(unsafe { block.cast::<*mut u8>().read() });
            list.length.set(list.length.get() - 1);
            Some(block.as_ptr())
        };
        let kept = list_for(layout).and_then(|list| FREE_LISTS.with(|lists| take(&lists[list])));
        kept.unwrap_or_else(|| {
            count(cost(layout));
            unsafe { System.alloc(rounded(layout)) }
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let keep = |list: &FreeList| {
            let has_room = list.length.get() < MOST_KEPT;
            if has_room {
                unsafe { block.cast::<*mut u8>().write(list.first.replace(block)) };
                list.length.set(list.length.get() + 1);
            }
            has_room
        };
        if !list_for(layout).is_some_and(|list| FREE_LISTS.with(|lists| keep(&lists[list]))) {
            count(-cost(layout));
            unsafe { System.dealloc(block, rounded(layout)) }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if list_for(layout).is_none() {
            count(cost(layout));
            // The system can give a large block without touching it.
            return unsafe { System.alloc_zeroed(layout) };
        }
        let block = unsafe { self.alloc(layout) };
        if !block.is_null() {
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        let Ok(new) = Layout::from_size_align(size, old.align()) else { return ptr::null_mut() };
        if list_for(old).is_none() && list_for(new).is_none() {
            count(cost(new) - cost(old));
            return unsafe { System.realloc(block, old, size) };
        }
        let moved = unsafe { self.alloc(new) };
        if !moved.is_null() {
            unsafe {
                moved.copy_from_nonoverlapping(block, old.size().min(size));
                self.dealloc(block, old);
            }
        }
        moved
    }
}

/// Has the system's allocator give each large block back when it is freed. This is for a program to call, and not a library.
///
/// Left alone, glibc raises the size from which it does so up to 32 MB. A stack that doubles then leaves each of its old
/// blocks behind, in a part of the worker's heap that [`release_freed_memory`] does not reach: 180 MB for `--memory 100M`.
pub fn keep_little_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        const LARGE: c_int = 2 << 20;
        // SAFETY: this is its signature in glibc. It takes no pointer, and refuses a value that it cannot use.
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        mallopt(M_MMAP_THRESHOLD, LARGE);
        mallopt(M_TRIM_THRESHOLD, 2 * LARGE);
    }
}

/// Returns to the system the pages that no allocation uses.
///
/// glibc keeps what a thread has freed for that thread alone. So after large searches on several workers, the
/// process would hold several times its budget: 180 MB for `--memory 100M` on two.
pub fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is its signature in glibc. It takes no pointer, and may be called from any thread at any time.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_keeps_its_bytes_as_it_grows_and_shrinks_and_is_cleared_when_it_is_used_again() {
        for align in [1, 16, 64] {
            let layout = |size| Layout::from_size_align(size, align).unwrap();
            // SAFETY: each call is given the layout that the block has by then, and no byte past it is touched.
            unsafe {
                let (mut block, mut size) = (RecyclingAllocator.alloc(layout(5)), 5);
                block.copy_from(b"hello".as_ptr(), 5);
                for new_size in [16, 17, 2048, 2049, 9000, 100, 5] {
                    (block, size) = (RecyclingAllocator.realloc(block, layout(size), new_size), new_size);
                    assert_eq!(
                        (std::slice::from_raw_parts(block, 5), block.addr() % align),
                        (&b"hello"[..], 0)
                    );
                }
                RecyclingAllocator.dealloc(block, layout(size));
                let again = RecyclingAllocator.alloc_zeroed(layout(16));
                assert_eq!(std::slice::from_raw_parts(again, 16), [0; 16]);
                assert!(again == block || align > STEP);
                RecyclingAllocator.dealloc(again, layout(16));
            }
        }
    }
}
