//! What each name means at one place in a model.

use super::Value;
use crate::syntax::tree::{Definitions, Symbol};
use std::cell::OnceCell;
use std::rc::Rc;

/// A list of frames, the innermost first. Clones share them.
pub(crate) struct Scope<'m, P>(Option<Rc<Link<'m, P>>>);

struct Link<'m, P> {
    frame: Frame<'m, P>,
    outer: Scope<'m, P>,
    /// How deep the values are that this frame and those around it hold.
    depth: u32,
}

pub(super) enum Frame<'m, P> {
    /// A name, and its value if the domain can tell it.
    Bound(Symbol, Option<Value<'m, P>>),
    /// A `let`. As in herd7, a value is worked out when it is first used, so an unused one may be wrong.
    Lazy(&'m Definitions, Box<[OnceCell<Option<Value<'m, P>>>]>),
    /// The functions of a `let rec`, which see this frame too.
    Functions(&'m Definitions),
    /// The tags of an `enum`.
    Tags(&'m [Symbol]),
}

impl<'m, P> Scope<'m, P> {
    pub(super) fn with(&self, frame: Frame<'m, P>) -> Self {
        let own = if let Frame::Bound(_, Some(value)) = &frame { value.bulk().depth + 1 } else { 0 };
        Self(Some(Rc::new(Link { frame, outer: self.clone(), depth: self.depth().max(own) })))
    }

    pub(super) fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    pub fn bind(&self, name: Symbol, value: Option<Value<'m, P>>) -> Self {
        self.with(Frame::Bound(name, value))
    }

    pub fn with_lazy(&self, definitions: &'m Definitions) -> Self {
        self.with(Frame::Lazy(definitions, definitions.bindings.iter().map(|_| OnceCell::new()).collect()))
    }

    pub fn with_functions(&self, definitions: &'m Definitions) -> Self {
        self.with(Frame::Functions(definitions))
    }

    /// Each frame, with the scope that starts at it and the one around it.
    pub(super) fn frames(&self) -> impl Iterator<Item = (&Frame<'m, P>, &Self, &Self)> {
        let scopes = std::iter::successors(Some(self), |scope| scope.0.as_ref().map(|link| &link.outer));
        scopes.filter_map(|scope| scope.0.as_ref().map(|link| (&link.frame, scope, &link.outer)))
    }

    pub(super) fn names(&self) -> Vec<Symbol> {
        let names_of = |frame: &Frame<'m, P>| match frame {
            Frame::Bound(name, _) => vec![*name],
            Frame::Lazy(definitions, _) | Frame::Functions(definitions) => {
                definitions.bindings.iter().flat_map(|binding| binding.0.iter().flatten().copied()).collect()
            }
            Frame::Tags(_) => Vec::new(),
        };
        self.frames().flat_map(|(frame, ..)| names_of(frame)).collect()
    }
}

impl<P> Default for Scope<'_, P> {
    fn default() -> Self {
        Self(None)
    }
}

impl<P> Clone for Scope<'_, P> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<P> Drop for Scope<'_, P> {
    /// Drops link by link. To recurse would overflow the stack on a long model.
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Rc::into_inner) {
            self.0 = link.outer.0.take();
        }
    }
}
