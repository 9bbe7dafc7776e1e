//! A list that shares its past with the lists that it grew from.

use std::sync::Arc;

pub struct Chain<T>(Option<Arc<Link<T>>>);

struct Link<T> {
    item: T,
    length: usize,
    before: Chain<T>,
}

impl<T: Clone> Chain<T> {
    pub fn push(&mut self, item: T) {
        let length = self.len() + 1;
        self.0 = Some(Arc::new(Link { item, length, before: std::mem::take(self) }));
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    /// Its items, oldest first.
    pub fn to_vec(&self) -> Vec<T> {
        let links = std::iter::successors(self.0.as_ref(), |link| link.before.0.as_ref());
        let mut items: Vec<T> = links.map(|link| link.item.clone()).collect();
        items.reverse();
        items
    }
}

impl<T> Default for Chain<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Chain<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A long list would overflow the stack if each link dropped the one before.
impl<T> Drop for Chain<T> {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.before.0.take();
        }
    }
}
