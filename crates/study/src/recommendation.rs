//! Asking for all that the choice of a model for a trace rests on.

use burstlab_capacity::{Basis, Growth, Scenario};
use burstlab_fit::Method;

use crate::choice::Favourites;
use crate::evaluation::Evaluation;
use crate::figures::Candidate;
use crate::queries::capacity::Size;
use crate::queries::models::{PrepareSelection, Recommend};
use crate::queries::queue::Replay;
use crate::question::Question;

impl Evaluation<'_, '_> {
    /// Fits and scores the candidates with these indices, and chooses one as soon as it can.
    pub fn recommend(&mut self, eligible: &[usize]) {
        self.question = self.question();
        self.figures.is_focused = self.question.as_ref().is_some_and(Question::is_focused);
        self.favourites = self.favourites(eligible);
        self.choose_model();
    }

    /// None while the replay is being sized.
    fn question(&mut self) -> Option<Question> {
        let today = Scenario {
            growth: Growth::None,
            basis: Basis::Replay,
        };
        let sized = match self.study.target {
            Some(target) => {
                let sized = self.results.get(Size(self.what_if(today)?, target))?;
                sized.ok().map(|sized| (target, sized))
            }
            None => None,
        };
        Some(Question::new(&self.queue, sized, self.selection.demand))
    }

    /// Falls back on the first candidate, Poisson, if none can be compared with the trace.
    fn favourites(&mut self, eligible: &[usize]) -> Option<Favourites> {
        let selection = self.results.get(PrepareSelection(self.measurements()));
        self.figures.selection = selection.clone().and_then(Result::ok);
        for &index in eligible {
            self.fit(index);
            self.score(index);
        }
        let (candidates, is_focused) = (&self.figures.candidates, self.figures.is_focused);
        let is_pending = |candidate: &Candidate| match &candidate.fitted {
            Some(fitted) => fitted.is_ok() && candidate.score.is_none(),
            None => true,
        };
        let contenders = candidates.iter().filter(|it| it.is_eligible());
        let best = match selection {
            Some(Ok(selection)) if !contenders.clone().any(is_pending) => {
                let entry =
                    |it: &Candidate| Some((it.method?, it.model()?.clone(), it.scored()?.clone()));
                let is_general =
                    |it: &&Candidate| !is_focused || it.method != Some(Method::Multiscale);
                let entries = contenders.filter(is_general).filter_map(entry).collect();
                self.results.get(Recommend { selection, entries })
            }
            Some(Err(_)) => Some(None),
            _ => None,
        };
        let general = best.map(|best| candidates.iter().position(|it| it.method == best))?;
        Some(Favourites::new(
            candidates,
            general.unwrap_or(0),
            is_focused,
        ))
    }

    fn choose_model(&mut self) {
        let (Some(question), Some(favourites)) = (&self.question, self.favourites) else {
            return;
        };
        let (is_focused, is_sized) = (question.is_focused(), question.sized.is_some());
        // The general choice stands while it is being judged, so that it does not come and go with
        // each change of the load.
        self.figures.recommended = (!is_focused).then_some(favourites.first);
        let judged = match question.sized.clone() {
            _ if !(is_focused || self.views.queue || self.views.sizing) => return,
            Some(sized) => sized,
            None => match self.results.get(Replay::of(&self.selection, self.study)) {
                Some(Ok(replay)) => (self.queue.clone(), replay),
                Some(Err(_)) => {
                    self.figures.recommended = Some(favourites.first);
                    return;
                }
                None => return,
            },
        };
        let candidates = self.figures.candidates.clone();
        let mut judge = |index: usize| {
            let result = self.solved(index, &judged.0);
            let result = if candidates[index].model().is_some() {
                result?.ok()
            } else {
                None
            };
            Some(result.map(|result| self.agreement(&result, &judged.1)))
        };
        let Some(chosen) = favourites.choose(&candidates, is_focused, &mut judge) else {
            return;
        };
        let agreement = judge(chosen).flatten();
        self.figures.recommended = Some(chosen);
        match is_sized {
            true => self.figures.sized_agreement = agreement,
            false => self.figures.candidates[chosen].agreement = agreement,
        }
    }
}
