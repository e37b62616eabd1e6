//! A user's successive studies, which share a trace and a cache of results.

use burstlab_capacity::{check_growth, check_sizing};
use burstlab_queue::QueueSpec;
use burstlab_trace::Reading;
use burstlab_work::Scheduler;

use crate::answers::{Answers, Questions};
use crate::computation::StudyComputation;
use crate::error::StudyError;
use crate::figures::Figures;
use crate::queries::queue::Replay;
use crate::spec::{Source, Study};
use crate::traffic::Traffic;
use crate::views::Views;

/// The threads or workers that may study a trace of so many arrivals. Each has memory of its own,
/// and a long trace leaves little to spare.
pub fn max_workers(arrivals: usize) -> usize {
    if arrivals > 2_000_000 { 2 } else { 8 }
}

/// Holds the trace and the current study. It computes next to nothing by itself: drive its
/// [`Self::scheduler`], and read the [`Self::figures`] at any time.
pub struct Session {
    trace: Option<Traffic>,
    scheduler: Scheduler<StudyComputation>,
}

impl Default for Session {
    fn default() -> Self {
        Self {
            trace: None,
            scheduler: Scheduler::new(StudyComputation::idle()),
        }
    }
}

impl Session {
    /// Drops the current study, so follow it with [`Self::set_study`].
    pub fn set_trace(&mut self, reading: Reading) {
        self.scheduler.replace(StudyComputation::idle());
        self.trace = Some(Traffic::read(reading));
    }

    /// Only what the change touches will be computed again. After an error the previous study
    /// still stands.
    pub fn set_study(&mut self, study: Study, views: Views) -> Result<(), StudyError> {
        self.ask(study, views, Questions::default())
    }

    /// The same, with further questions about the trace.
    pub fn ask(
        &mut self,
        study: Study,
        views: Views,
        questions: Questions,
    ) -> Result<(), StudyError> {
        study.fit.check()?;
        study.growth.map_or(Ok(()), check_growth)?;
        study.target.map_or(Ok(()), |target| target.goal.check())?;
        let traffic = self.traffic_of(&study)?;
        if let Some(traffic) = &traffic {
            self.scheduler.compute(traffic.select(&study))?;
        }
        self.scheduler.replace(StudyComputation {
            study,
            traffic,
            views,
            questions,
        });
        Ok(())
    }

    /// Why the open views' question has no answer, as far as that shows before any model is fitted.
    pub fn early_refusal(&mut self) -> Option<String> {
        let StudyComputation {
            study,
            traffic,
            views,
            questions: _,
        } = self.scheduler.computation();
        let (study, views, select) = (
            study.clone(),
            *views,
            traffic
                .as_ref()
                .filter(|it| it.origin.is_trace())?
                .select(study),
        );
        let selection = self.scheduler.compute(select).ok()?;
        // With no target, the model that is recommended is for the study's own queue.
        if views.queue
            || (views.recommendation
                && study.target.is_none()
                && study.queue != QueueSpec::default())
        {
            let replay = self.scheduler.compute(Replay::of(&selection, &study));
            return replay.err().map(|error| error.to_string());
        }
        let target = study.target.filter(|_| views.sizing)?;
        check_sizing(&selection.queue(&study), selection.demand, target).err()
    }

    /// The work that is left.
    pub fn scheduler(&mut self) -> &mut Scheduler<StudyComputation> {
        &mut self.scheduler
    }

    /// Everything found so far.
    pub fn figures(&self) -> &Figures {
        &self.scheduler.output().1
    }

    pub fn answers(&self) -> &Answers {
        &self.scheduler.output().0
    }

    fn traffic_of(&self, study: &Study) -> Result<Option<Traffic>, StudyError> {
        let current = self.scheduler.computation();
        let is_unchanged =
            (&current.study.source, current.study.seed) == (&study.source, study.seed);
        let traffic = match &study.source {
            Source::Trace => self.trace.clone().ok_or(StudyError::NoTrace),
            _ if is_unchanged => return Ok(current.traffic.clone()),
            Source::Sample { model, arrivals } => Traffic::sample(model, *arrivals, study.seed),
            Source::Model(model) => Traffic::of_model(model, study.seed),
            Source::Experiment(experiment) => return Ok(experiment.check().map(|()| None)?),
        };
        traffic.map(Some)
    }
}
