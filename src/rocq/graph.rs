//! The order in which things that need each other are defined.

use itertools::Itertools;

/// The strongly connected components, each after those that it reaches.
pub fn groups<T: Copy + PartialEq>(all: &[T], next: impl Fn(T) -> Vec<T>) -> Vec<Vec<T>> {
    let reached = all.iter().map(|&start| reach(start, &next)).collect_vec();
    let order = (0..all.len()).sorted_by_key(|&at| reached[at].len());
    let mut found: Vec<Vec<T>> = Vec::new();
    for at in order {
        if !found.iter().flatten().contains(&all[at]) {
            let is_mutual =
                |&it: &usize| reached[at].contains(&all[it]) && reached[it].contains(&all[at]);
            found.push((0..all.len()).filter(is_mutual).map(|it| all[it]).collect());
        }
    }
    found
}

/// With `start` itself.
pub fn reach<T: Copy + PartialEq>(start: T, next: impl Fn(T) -> Vec<T>) -> Vec<T> {
    let (mut found, mut at) = (vec![start], 0);
    while let Some(&from) = found.get(at) {
        for to in next(from) {
            if !found.contains(&to) {
                found.push(to);
            }
        }
        at += 1;
    }
    found
}
