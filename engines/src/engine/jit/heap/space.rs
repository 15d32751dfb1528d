//! A stretch of memory for objects, straight from the operating system.
#![allow(unsafe_code)]

use crate::engine::jit::word::{WORD, Word};
use crate::outcome::Limit;
use memmap2::{MmapOptions, MmapRaw};
use std::cell::Cell;

/// The size of a huge page, on the systems that give them on request.
const HUGE_PAGE: usize = 2 << 20;

/// Words at a fixed address. A page costs nothing until it is touched.
pub(in crate::engine::jit) struct Space {
    map: MmapRaw,
    /// The bytes of the mapping before the first word.
    padding: usize,
    capacity: usize,
}

impl Space {
    /// A space of `capacity` words. Huge pages are faster to fill, but slower to start with.
    pub(super) fn new(capacity: usize, huge_pages: bool) -> Result<Self, Limit> {
        let alignment = if huge_pages { HUGE_PAGE } else { WORD };
        let bytes = capacity.checked_mul(WORD).and_then(|bytes| bytes.checked_add(2 * alignment));
        let map = MmapOptions::new().len(bytes.ok_or(Limit::Memory)?).no_reserve_swap().map_anon();
        let map = MmapRaw::from(map.map_err(|_| Limit::Memory)?);
        #[cfg(target_os = "linux")]
        if huge_pages {
            // It is only advice: without it the space is as good, if slower.
            let _ = map.advise(memmap2::Advice::HugePage);
        }
        let address = map.as_mut_ptr().expose_provenance();
        Ok(Self { map, padding: address.next_multiple_of(alignment) - address, capacity })
    }

    #[inline]
    pub(super) fn start(&self) -> usize {
        self.map.as_ptr().addr() + self.padding
    }

    #[inline]
    pub(super) fn words(&self) -> &[Cell<Word>] {
        // SAFETY: the range is aligned and inside the mapping, which lives as long as `self`. Any
        // bits are a word. Generated code writes to it too, on this thread, which cells allow.
        unsafe {
            std::slice::from_raw_parts(self.map.as_ptr().add(self.padding).cast(), self.capacity)
        }
    }

    /// The words from `address` on, if that is in this space.
    #[inline]
    pub(super) fn at(&self, address: usize) -> Option<&[Cell<Word>]> {
        let position = address.wrapping_sub(self.start()) / WORD;
        (position < self.capacity).then(|| &self.words()[position..])
    }
}
