//! Which paper an experiment repeats, whether the run bears it out, and where we depart from it.

use burstlab_numeric::units::format_number;
use burstlab_papers::{Claim, ExperimentFigures, ExperimentResult, Verdict};

use crate::view::{Block, Cell, Row, Section, Table};

/// The verdict in a sentence.
pub fn experiment_answer(result: &ExperimentResult) -> String {
    let claims = match &result.verdict {
        Verdict::Tested(claims) => claims,
        Verdict::Changed(labels) => {
            let changed = labels.join("”, “");
            return format!(
                "This run neither confirms nor refutes the paper, as it changes “{changed}”."
            );
        }
    };
    let (tested, confirmed) = (
        claims.len(),
        claims.iter().filter(|it| it.confirmed).count(),
    );
    let verdict = match confirmed {
        0 => "does not confirm the paper",
        _ if confirmed == tested => "confirms the paper",
        _ => "confirms the paper in part",
    };
    format!("This run {verdict}: it bears out {confirmed} of {tested} findings tested.")
}

/// Its first block names the paper.
pub fn section(result: &ExperimentResult) -> Section {
    let preset = result.preset;
    let mut blocks = vec![Block::Text(format!(
        "From {}. {}",
        preset.paper, preset.description
    ))];
    if let Verdict::Tested(claims) = &result.verdict {
        let columns = [
            ("The paper's finding", ""),
            ("Confirmed", "Only if every ratio is within the tolerance."),
            ("Ratio", ""),
            ("In this run", ""),
            ("Tolerance", "Ours, not the paper's."),
        ];
        let caption = "The paper's findings against this run's figures. Where those rest on a sample, \
            another seed can change a close verdict.";
        let rows = claims.iter().map(row).collect();
        blocks.push(Block::Table(Table::new("claims", caption, &columns, rows)));
    }
    let departures = departures(&result.figures);
    blocks.push(Block::Text(format!(
        "Where we depart from it: {departures}"
    )));
    Section::new("verdict", "The paper", blocks)
}

fn row(claim: &Claim) -> Row {
    let mut verdict = Cell::text(if claim.confirmed { "Yes" } else { "No" });
    if claim.compared > 1 {
        verdict.detail = format!("{} of {} agree", claim.agreeing, claim.compared);
    }
    let span = |ends: [f64; 2]| match ends.map(format_number) {
        [low, high] if low == high => low,
        [low, high] => format!("{low} to {high}"),
    };
    let tolerance = match claim.allowed {
        [0.0, high] => format!("at most {}", format_number(high)),
        [low, f64::INFINITY] => format!("at least {}", format_number(low)),
        ends => span(ends),
    };
    Row::new([
        Cell::text(claim.statement),
        verdict,
        Cell::text(claim.comparison),
        claim.found.map(span).map_or(Cell::dash(), Cell::text),
        Cell::text(tolerance),
    ])
}

/// docs/methods.md has the corrected formulas.
fn departures(figures: &ExperimentFigures) -> &'static str {
    match figures {
        ExperimentFigures::DingSuperposition(_) => {
            "eq. 37 is a product, and the indices of eq. 49 are swapped. The sign rule of eq. 44 fails on this very \
             example, so the sign is chosen by a weighted vote, and the fit is made to keep the mean gap. LRE only \
             stops the simulation; it understates the error of waits, so margins come from replications."
        }
        ExperimentFigures::DingDeckerBounds(_) => {
            "eq. 24 lost a sign, so we follow eq. 21. The upper iterates bound only the queue that is cut off at K."
        }
        ExperimentFigures::DingDeckerCorrelation(_) => {
            "its iteration needs tens of thousands of steps at high load and correlation, so these queues are solved \
             by Burstlab's own solver."
        }
        ExperimentFigures::AdeyemoDispersion(_) => {
            "the thesis leaves out its set-up. Stationary Weibull sources of shape 0.5, with a total rate of 0.6, \
             are the one that we found to give its tables."
        }
        ExperimentFigures::AdeyemoQueue(_) => {
            "the thesis leaves out its set-up, for which we take stationary Weibull sources of shape 0.5. Its P_delay \
             is not the probability of waiting, but that of finding two or more in the system. Its eqs. 9, 17 and 18 \
             for Heffes and Lucantoni's fit are misprinted. It picks the fits' windows by hand, and we by rule."
        }
        ExperimentFigures::NogueiraBuffers(_) => {
            "the numerator of q in eq. 4, and eq. 10c, are misprinted. The buffer sizes are ours. It simulates every \
             queue; we solve the fits, and up to 150 like sources, which are exactly an MMPP."
        }
        ExperimentFigures::NogueiraCmpp(_) => {
            "the sources, the counting interval and the measure of peakedness are ours, as it does not give them. In \
             the fit it is the unused powers Ψ that are zero, not the unused eigenvalues, which would split the chain."
        }
    }
}
