//! Cutting a histogram into a few groups of neighbours.

/// Where each of at most `max_groups` groups ends, for `points` of (position, weight) in rising
/// order.
///
/// Neighbours are merged greedily by Ward's criterion, with the merged weight raised to
/// `emphasis`: at 1 this is near k-means, and lower values keep rare outliers apart.
pub(super) fn group_ends(points: &[(f64, f64)], max_groups: usize, emphasis: f64) -> Vec<usize> {
    let mut groups: Vec<(f64, f64, usize)> = points
        .iter()
        .zip(1..)
        .filter(|(point, _)| point.1 > 0.0)
        .map(|(&(at, weight), end)| (at, weight, end))
        .collect();
    let cost = |pair: &[(f64, f64, usize)]| {
        let [(left, first, _), (right, second, _)] = [pair[0], pair[1]];
        (first * second / (first + second)).powf(emphasis) * (right - left).powi(2)
    };
    let mut costs: Vec<f64> = groups.windows(2).map(cost).collect();
    while groups.len() > max_groups.max(1) {
        let cheapest = (0..costs.len())
            .min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
            .unwrap_or(0);
        let ((left, first, _), (right, second, end)) =
            (groups[cheapest], groups.remove(cheapest + 1));
        groups[cheapest] = (
            (left * first + right * second) / (first + second),
            first + second,
            end,
        );
        costs.remove(cheapest);
        for pair in cheapest.saturating_sub(1)..costs.len().min(cheapest + 1) {
            costs[pair] = cost(&groups[pair..]);
        }
    }
    let mut ends: Vec<usize> = groups.iter().map(|group| group.2).collect();
    ends.pop();
    ends.push(points.len());
    ends
}

/// The group of each point.
pub(super) fn group_of_each(ends: &[usize]) -> Vec<u8> {
    let mut groups = Vec::new();
    ends.iter()
        .enumerate()
        .for_each(|(group, &end)| groups.resize(end, group as u8));
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_clusters() {
        let points = [
            (0.0, 5.0),
            (0.1, 5.0),
            (1.0, 0.0),
            (3.0, 2.0),
            (3.2, 2.0),
            (9.0, 1.0),
            (10.0, 0.0),
        ];
        assert_eq!(
            group_of_each(&group_ends(&points, 3, 1.0)),
            [0, 0, 1, 1, 1, 2, 2]
        );
    }
}
