//! Sorting in place, in a tenth of the code of the standard library's sort.

/// Heapsort, by a key that no two items share.
pub(crate) fn sort_by_key<T: Copy>(items: &mut [T], key: &dyn Fn(T) -> u64) {
    for root in (0..items.len() / 2).rev() {
        sift_down(items, root, key);
    }
    let mut heap = items;
    while let [largest, .., last] = heap {
        core::mem::swap(largest, last);
        heap.split_off_last_mut();
        sift_down(heap, 0, key);
    }
}

fn sift_down<T: Copy>(heap: &mut [T], mut parent: usize, key: &dyn Fn(T) -> u64) {
    loop {
        let (left, key_at) = (2 * parent + 1, |at: usize| heap.get(at).map(|&item| key(item)));
        let child = if key_at(left + 1) > key_at(left) { left + 1 } else { left };
        match heap.get_disjoint_mut([parent, child]) {
            Ok([above, below]) if key(*below) > key(*above) => core::mem::swap(above, below),
            _ => return,
        }
        parent = child;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_sorts_any_length() {
        for length in 0..40 {
            let mut items: [u64; 40] = core::array::from_fn(|n| (n as u64 * 29 + 7) % 41);
            let mut sorted = items;
            sorted[..length].sort_unstable();
            super::sort_by_key(&mut items[..length], &|item| item);
            assert_eq!(items, sorted);
        }
    }
}
