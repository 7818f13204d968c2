use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

/// A bounded store, shared by all threads, of values that depend only on a few small numbers.
pub struct Cache<const N: usize, V> {
    capacity: usize,
    entries: RwLock<BTreeMap<[usize; N], Arc<V>>>,
}

impl<const N: usize, V> Cache<N, V> {
    /// An empty cache that holds at most `capacity` values.
    pub const fn new(capacity: usize) -> Self {
        Self {
            capacity,
            entries: RwLock::new(BTreeMap::new()),
        }
    }

    /// The value for `key`. No lock is held while `build` runs, so it may use caches too.
    pub fn get(&self, key: [usize; N], build: impl FnOnce() -> V) -> Arc<V> {
        let Ok(value) = self.try_get(key, || Ok::<V, std::convert::Infallible>(build()));
        value
    }

    /// As [`get`](Self::get); a failure is not stored.
    pub fn try_get<E>(
        &self,
        key: [usize; N],
        build: impl FnOnce() -> Result<V, E>,
    ) -> Result<Arc<V>, E> {
        let entries = self.entries.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = entries.get(&key) {
            return Ok(Arc::clone(value));
        }
        drop(entries);
        let value = Arc::new(build()?);
        let mut entries = self.entries.write().unwrap_or_else(PoisonError::into_inner);
        if entries.len() >= self.capacity {
            entries.clear();
        }
        entries.insert(key, Arc::clone(&value));
        Ok(value)
    }
}
