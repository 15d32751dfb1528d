//! Vectors and boxes.

use super::{Callable, Datum, World};
use crate::outcome::{ErrorKind, Limit, Stop};
use crate::shared::Shared;
use std::cell::RefCell;

/// The contents of a vector or a box.
pub(crate) struct Slots<T> {
    /// Literals are shared between runs, and as in Racket they cannot be changed.
    pub(crate) is_literal: bool,
    pub(crate) contents: RefCell<T>,
}

impl<T> Slots<T> {
    pub(crate) fn new(contents: T) -> Shared<Self> {
        Shared::new(Self { is_literal: false, contents: RefCell::new(contents) })
    }

    pub(crate) fn literal(contents: T) -> Shared<Self> {
        Shared::new(Self { is_literal: true, contents: RefCell::new(contents) })
    }

    /// The contents, for the primitive `who` to change.
    #[inline]
    pub(super) fn writable(&self, who: &str) -> Result<&RefCell<T>, Stop> {
        if self.is_literal {
            return Err(Stop::error(ErrorKind::Type, format!("{who}: a literal is immutable")));
        }
        Ok(&self.contents)
    }
}

pub(super) fn make_vector<F: Callable>(
    length: usize,
    fill: &Datum<F>,
    world: &mut World<'_, F>,
) -> Result<Datum<F>, Stop> {
    world.reserve(length.saturating_mul(size_of::<Datum<F>>()))?;
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| Limit::Memory)?;
    items.resize(length, fill.clone());
    Ok(Datum::Vector(Slots::new(items.into())))
}

/// `index` as a position in a vector of `length`.
#[inline]
pub(super) fn position(who: &str, index: i64, length: usize) -> Result<usize, Stop> {
    usize::try_from(index).ok().filter(|&position| position < length).ok_or_else(|| {
        let message = format!("{who}: index {index} is out of range for a vector of {length}");
        Stop::error(ErrorKind::Type, message)
    })
}
