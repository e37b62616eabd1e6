//! Cutting lines and areas to a box, and lines into dashes.

/// A position on the picture: x to the right and y downwards, in fractional pixels.
pub type Pixel = [f64; 2];

pub(super) fn between(from: Pixel, to: Pixel, fraction: f64) -> Pixel {
    [0, 1].map(|axis| from[axis] + fraction * (to[axis] - from[axis]))
}

/// For each side of a box, how far inside it a point lies.
fn sides([low, high]: [Pixel; 2]) -> [impl Fn(Pixel) -> f64; 4] {
    let sides = [
        (0, low[0], 1.0),
        (0, high[0], -1.0),
        (1, low[1], 1.0),
        (1, high[1], -1.0),
    ];
    sides.map(|(axis, edge, sign)| move |point: Pixel| sign * (point[axis] - edge))
}

pub(super) fn contains(area: [Pixel; 2], point: Pixel) -> bool {
    sides(area).iter().all(|depth| depth(point) > -0.5)
}

/// The segments of a line that lie within the box.
pub(super) fn clip_line(line: &[Pixel], area: [Pixel; 2]) -> Vec<Vec<Pixel>> {
    let mut segments: Vec<Vec<Pixel>> = Vec::new();
    let mut is_joined = false;
    for pair in line.windows(2) {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for depth in sides(area) {
            let (from, to) = (depth(pair[0]), depth(pair[1]));
            match (from < 0.0, to < 0.0) {
                (true, true) => leave = -1.0,
                (true, false) => enter = enter.max(from / (from - to)),
                (false, true) => leave = leave.min(from / (from - to)),
                (false, false) => {}
            }
        }
        if enter <= leave {
            let [start, end] = [enter, leave].map(|fraction| between(pair[0], pair[1], fraction));
            match segments.last_mut().filter(|_| is_joined) {
                Some(segment) => segment.push(end),
                None => segments.push(vec![start, end]),
            }
        }
        is_joined = leave == 1.0 && enter <= leave;
    }
    segments
}

/// The part of a polygon within the box, by Sutherland and Hodgman's method.
pub(super) fn clip_polygon(mut corners: Vec<Pixel>, area: [Pixel; 2]) -> Vec<Pixel> {
    for depth in sides(area) {
        let mut kept = Vec::new();
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if depth(from) >= 0.0 {
                kept.push(from);
            }
            if (depth(from) < 0.0) != (depth(to) < 0.0) {
                kept.push(between(from, to, depth(from) / (depth(from) - depth(to))));
            }
        }
        corners = kept;
    }
    corners
}

/// The line cut into consecutive pieces of this length; the last may be shorter.
pub(super) fn split_by_length(line: &[Pixel], length: f64) -> Vec<Vec<Pixel>> {
    let mut pieces = Vec::new();
    let mut piece = line[..1].to_vec();
    let mut wanted = length;
    for pair in line.windows(2) {
        let whole = (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
        while wanted < whole {
            let cut = between(pair[0], pair[1], wanted / whole);
            piece.push(cut);
            pieces.push(std::mem::replace(&mut piece, vec![cut]));
            wanted += length;
        }
        wanted -= whole;
        piece.push(pair[1]);
    }
    pieces.push(piece);
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOX: [Pixel; 2] = [[0.0, 0.0], [10.0, 10.0]];

    #[test]
    fn a_line_keeps_its_slope_where_it_leaves_and_returns() {
        let line = [[0.0, 0.0], [4.0, 20.0], [6.0, 20.0], [10.0, 0.0]];
        let inside = [[[0.0, 0.0], [2.0, 10.0]], [[8.0, 10.0], [10.0, 0.0]]];
        assert_eq!(clip_line(&line, BOX), inside);
    }

    #[test]
    fn a_polygon_is_cut_at_the_edge() {
        let cut = clip_polygon(vec![[0.0, 0.0], [20.0, 0.0], [0.0, 10.0]], BOX);
        assert_eq!(cut, [[0.0, 0.0], [10.0, 0.0], [10.0, 5.0], [0.0, 10.0]]);
    }

    #[test]
    fn pieces_turn_corners() {
        let cut = split_by_length(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]], 3.0);
        assert_eq!(cut[1], [[3.0, 0.0], [4.0, 0.0], [4.0, 2.0]]);
        assert_eq!(cut.len(), 3);
    }
}
