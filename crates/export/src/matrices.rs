//! A model as the matrices D0 and D1 of a Markovian arrival process, in other tools' languages.

use nalgebra::DMatrix;

use burstlab_model::{Model, Ssmp};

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

/// An SSMP has them too, if the gaps of each state are exponential. Sizes are left out.
pub fn of(model: &Model) -> Result<[DMatrix<f64>; 2], NotMarkovian> {
    if let Some(map) = model.as_map() {
        return Ok([map.d0().clone(), map.d1().clone()]);
    }
    (model.as_ssmp().and_then(Ssmp::map_matrices)).ok_or(NotMarkovian)
}

/// A script that defines D0 and D1. Numbers keep every digit, or rows would not sum to 0.
pub fn write(model: &Model, language: Language) -> Result<String, NotMarkovian> {
    const ABOUT: &str = "A Markovian arrival process from Burstlab. Rates are per second.";
    let [d0, d1] = of(model)?.map(|matrix| literal(&matrix, language));
    Ok(match language {
        Language::Python => format!(
            "# {ABOUT}\n# LINE takes these arrays; BuTools takes np.matrix(D0), np.matrix(D1).\n\
             import numpy as np\n\nD0 = {d0}\nD1 = {d1}\n"
        ),
        Language::Matlab => format!(
            "% {ABOUT}\n% KPC-Toolbox takes MAP, as in map_mean(MAP).\n\
             D0 = {d0};\nD1 = {d1};\nMAP = {{D0, D1}};\n"
        ),
        Language::R => {
            format!("# {ABOUT}\n# mapfit takes map(D0 = D0, D1 = D1).\nD0 <- {d0}\nD1 <- {d1}\n")
        }
    })
}

fn literal(matrix: &DMatrix<f64>, language: Language) -> String {
    let rows = matrix.row_iter().map(|row| {
        let numbers: Vec<String> = row.iter().map(|value| format!("{value:?}")).collect();
        numbers.join(", ")
    });
    let rows: Vec<String> = rows.collect();
    match language {
        Language::Python => format!("np.array([\n    [{}],\n])", rows.join("],\n    [")),
        Language::Matlab => format!("[\n    {}\n]", rows.join(";\n    ")),
        Language::R => format!("rbind(\n    c({})\n)", rows.join("),\n    c(")),
    }
}
