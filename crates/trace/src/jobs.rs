//! What is known of each job, kept as one list for each field.

/// Jobs as parallel lists. A field that the file does not have is `None`, and takes no memory;
/// every other has one entry for each time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Jobs {
    /// Arrival times, in nanoseconds from any origin.
    pub times: Vec<i64>,
    pub bytes: Option<Vec<f32>>,
    /// Service times, in seconds.
    pub durations: Option<Vec<f32>>,
    /// Seconds that each job waited in the recorded system, until it was served or gave up.
    pub waits: Option<Vec<f32>>,
    /// Whether each job left before it was served.
    pub gave_up: Option<Vec<bool>>,
    /// Whose each job is, as an index into `client_names`.
    pub clients: Option<Vec<u32>>,
    pub client_names: Vec<String>,
}

impl Jobs {
    pub(crate) fn picked(&self, indices: &[usize]) -> Self {
        fn pick<T: Copy>(list: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| list[index]).collect()
        }
        Self {
            times: pick(&self.times, indices),
            bytes: self.bytes.as_ref().map(|list| pick(list, indices)),
            durations: self.durations.as_ref().map(|list| pick(list, indices)),
            waits: self.waits.as_ref().map(|list| pick(list, indices)),
            gave_up: self.gave_up.as_ref().map(|list| pick(list, indices)),
            clients: self.clients.as_ref().map(|list| pick(list, indices)),
            client_names: self.client_names.clone(),
        }
    }
}

/// What can be done to a field's list whatever its type, so that all lists stay in step.
pub(crate) trait FieldList {
    fn reserve(&mut self, more: usize);
    fn shrink(&mut self);
    /// Keeps the entries whose index passes.
    fn keep(&mut self, passes: &dyn Fn(usize) -> bool);
    /// Puts entry `order[n]` in place `n`.
    fn reorder(&mut self, order: &[u32]);
    fn repeat_first(&mut self);
}

impl<T: Copy> FieldList for Vec<T> {
    /// If the memory cannot be had at once, the list still grows by steps.
    fn reserve(&mut self, more: usize) {
        let _ = self.try_reserve_exact(more);
    }

    fn shrink(&mut self) {
        self.shrink_to_fit();
    }

    fn keep(&mut self, passes: &dyn Fn(usize) -> bool) {
        let mut indices = 0..;
        self.retain(|_| indices.next().is_some_and(passes));
    }

    fn reorder(&mut self, order: &[u32]) {
        *self = order.iter().map(|&index| self[index as usize]).collect();
    }

    fn repeat_first(&mut self) {
        if let Some(&first) = self.first() {
            self.reserve_exact(1);
            self.insert(0, first);
        }
    }
}

pub(crate) fn as_field<T: Copy>(list: &mut Option<Vec<T>>) -> Option<&mut dyn FieldList> {
    list.as_mut().map(|list| list as &mut dyn FieldList)
}

/// Grows by a quarter, where doubling would leave up to half of a large trace's memory unused.
#[inline]
pub(crate) fn push_lean<T>(values: &mut Vec<T>, value: T) {
    if values.len() == values.capacity() {
        values.reserve_exact(values.len() / 4 + 1024);
    }
    values.push(value);
}
