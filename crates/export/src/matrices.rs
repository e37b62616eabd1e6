//! A model as the matrices D0 and D1 of a Markovian arrival process, in other tools' languages.

use nalgebra::DMatrix;

use burstlab_model::{Model, Ssmp};
use burstlab_numeric::markov::stationary;

/// BuTools refuses D0 and D1 unless each row of their sum is this close to 0.
const ROW_SUM_TOLERANCE: f64 = 1e-12;

/// No rate is changed by more than this fraction of itself to meet that tolerance.
const MAX_ROUNDING: f64 = 1e-4;

/// The language of an exported script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum Language {
    /// For BuTools and LINE
    Python,
    /// For KPC-Toolbox
    Matlab,
    /// For mapfit
    R,
}

/// The model is not a Markovian arrival process.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error(
    "this model has no D0 and D1: only an MMPP, CMPP or MAP has, or an SSMP with exponential gaps"
)]
pub struct NotMarkovian;

impl Language {
    pub const ALL: [Self; 3] = [Self::Python, Self::Matlab, Self::R];

    pub fn title(self) -> &'static str {
        match self {
            Self::Python => "Python",
            Self::Matlab => "MATLAB",
            Self::R => "R",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Python => "py",
            Self::Matlab => "m",
            Self::R => "R",
        }
    }
}

/// D0 and D1. An SSMP has them too, if the gaps of each state are exponential. Sizes are left out.
pub fn of(model: &Model) -> Result<[DMatrix<f64>; 2], NotMarkovian> {
    if let Some(map) = model.as_map() {
        return Ok([map.d0().clone(), map.d1().clone()]);
    }
    (model.as_ssmp().and_then(Ssmp::map_matrices)).ok_or(NotMarkovian)
}

/// A script that defines D0 and D1, with every digit unless `round_row` has to drop the last ones.
pub fn write(model: &Model, language: Language) -> Result<String, NotMarkovian> {
    let mut matrices = of(model)?;
    let mut about = "A Markovian arrival process from Burstlab. Rates are per second.".to_owned();
    for row in 0..matrices[0].nrows() {
        if !round_row(&mut matrices, row) {
            about += &format!(
                " The rates of row {} are too far apart to sum to exactly 0: loosen any check of that.",
                row + 1
            );
        }
    }
    let [d0, d1] = matrices.each_ref().map(|matrix| literal(matrix, language));
    Ok(match language {
        Language::Python => format!(
            "# {about}\n# LINE takes these arrays; BuTools takes np.matrix(D0), np.matrix(D1).\n\
             import numpy as np\n\nD0 = {d0}\nD1 = {d1}\n"
        ),
        Language::Matlab => format!(
            "% {about}\n% KPC-Toolbox takes MAP, as in map_mean(MAP).\n\
             D0 = {d0};\nD1 = {d1};\nMAP = {{D0, D1}};\n"
        ),
        Language::R => {
            let alpha = stationary(&(&matrices[0] + &matrices[1])).or(Err(NotMarkovian))?;
            format!(
                "# {about}\n# mapfit takes map(alpha = alpha, D0 = D0, D1 = D1); alpha is the stationary distribution.\n\
                 D0 <- {d0}\nD1 <- {d1}\nalpha <- c({})\n",
                listed(alpha.iter())
            )
        }
    })
}

/// Makes a row of D0 + D1 sum to 0 within [`ROW_SUM_TOLERANCE`], in whatever order it is added.
///
/// At a million arrivals a second, one rounding error is already 1e-10. So the row's rates are
/// rounded to multiples of the last binary digit of their total, which makes every partial sum
/// exact. Returns false, and leaves the row, if that would change a rate by over [`MAX_ROUNDING`].
fn round_row(matrices: &mut [DMatrix<f64>; 2], row: usize) -> bool {
    let (states, total) = (matrices[0].ncols(), -matrices[0][(row, row)]);
    // With a margin, as rounding may take the total past a power of two.
    let unit = f64::EPSILON * (total * 1.001).log2().floor().exp2();
    if unit * states as f64 <= ROW_SUM_TOLERANCE {
        return true;
    }
    let mut rates = matrices.each_ref().map(|it| it.row(row).into_owned());
    rates[0][row] = 0.0;
    for rate in rates.iter_mut().flatten() {
        let rounded = (*rate / unit).round() * unit;
        if (rounded - *rate).abs() > MAX_ROUNDING * *rate {
            return false;
        }
        *rate = rounded;
    }
    rates[0][row] = -(rates[0].sum() + rates[1].sum());
    for (matrix, rates) in matrices.iter_mut().zip(&rates) {
        matrix.set_row(row, rates);
    }
    true
}

fn listed<'a>(numbers: impl Iterator<Item = &'a f64>) -> String {
    let numbers: Vec<String> = numbers.map(|number| format!("{number:?}")).collect();
    numbers.join(", ")
}

fn literal(matrix: &DMatrix<f64>, language: Language) -> String {
    let rows: Vec<String> = matrix.row_iter().map(|row| listed(row.iter())).collect();
    match language {
        Language::Python => format!("np.array([\n    [{}],\n])", rows.join("],\n    [")),
        Language::Matlab => format!("[\n    {}\n]", rows.join(";\n    ")),
        Language::R => format!("rbind(\n    c({})\n)", rows.join("),\n    c(")),
    }
}
