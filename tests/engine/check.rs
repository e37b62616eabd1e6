//! Checking recorded waits, on logs of pools whose servers are known.

use burstlab_model::{Map, Model};
use burstlab_numeric::assert_close;
use burstlab_numeric::random::stream;
use burstlab_queue::{QueueSpec, Schedule, Service};
use burstlab_trace::{Jobs, Trace};
use rand::RngExt;

use burstlab_capacity::{CheckError, CheckSpec, Verdict, WaitCheck, check_waits};

const JOBS: usize = 3000;

/// The log of a pool that is offered about 5 servers' work. `servers` is asked for each job's
/// number, and a job gives up once it has waited for `patience`.
fn log(servers: impl Fn(usize) -> usize, patience: f64) -> Jobs {
    let generator = vec![vec![-0.1, 0.1], vec![0.1, -0.1]];
    let model = Model::from(Map::mmpp(generator, vec![3.0, 7.0]).unwrap());
    let times = model.generate(JOBS, 1).unwrap().times().to_vec();
    let (mut random, mut free_at) = (stream(2, 0), [0.0_f64; 64]);
    let (mut durations, mut waits, mut gave_up) = (Vec::new(), Vec::new(), Vec::new());
    for (job, &time) in times.iter().enumerate() {
        let (now, duration) = (time as f64 / 1e9, random.random_range(0.2..1.8_f32));
        let open = free_at[..servers(job)].iter_mut();
        let first = open.min_by(|a, b| a.total_cmp(b)).unwrap();
        let wait = (*first - now).max(0.0);
        if wait <= patience {
            *first = now + wait + f64::from(duration);
        }
        durations.push(if wait <= patience { duration } else { 0.0 });
        waits.push(wait.min(patience) as f32);
        gave_up.push(wait > patience);
    }
    Jobs {
        times,
        durations: Some(durations),
        waits: Some(waits),
        gave_up: Some(gave_up),
        ..Jobs::default()
    }
}

fn checked(jobs: Jobs, spec: &CheckSpec) -> Result<WaitCheck, CheckError> {
    check_waits(&Trace::from_jobs(jobs).unwrap(), spec, 0)
}

fn found(jobs: Jobs) -> WaitCheck {
    checked(jobs, &CheckSpec::default()).unwrap()
}

fn given(change: impl FnOnce(&mut QueueSpec)) -> CheckSpec {
    let mut queue = CheckSpec::default().queue;
    change(&mut queue);
    CheckSpec {
        queue,
        find_servers: false,
    }
}

#[test]
fn finds_the_servers_of_an_overloaded_a_busy_an_impatient_and_a_quiet_pool() {
    let never = f64::INFINITY;
    for (servers, patience) in [(1, never), (3, never), (6, never), (5, 1.0), (12, never)] {
        let check = found(log(|_| servers, patience));
        let (recorded, fit) = (check.recorded, check.checked);
        assert_eq!(
            (fit.servers as usize, fit.verdict),
            (servers, Verdict::Explains)
        );
        assert_close(fit.replayed.mean_wait, recorded.mean_wait, 1e-4);
        assert_close(fit.replayed.p99_wait, recorded.p99_wait, 1e-4);
        assert_close(fit.replayed.p_wait, recorded.p_wait, 1e-2);
        assert_close(fit.correlation.unwrap(), 1.0, 1e-6);
        assert_eq!(recorded.abandoned > 0.0, patience < never);
    }
}

#[test]
fn a_wrong_count_is_rejected_and_the_right_one_named() {
    let spec = given(|queue| queue.servers = 40);
    let check = checked(log(|_| 6, f64::INFINITY), &spec).unwrap();
    assert_eq!(check.checked.verdict, Verdict::DoesNotExplain);
    assert_eq!((check.checked.servers, check.best.servers), (40, 6));
}

#[test]
fn no_count_explains_servers_that_varied() {
    let check = found(log(|job| if job < 300 { 3 } else { 20 }, f64::INFINITY));
    assert_eq!(check.best.verdict, Verdict::DoesNotExplain);
}

#[test]
fn the_right_waits_on_the_wrong_jobs_are_a_coincidence() {
    let mut jobs = log(|_| 7, f64::INFINITY);
    jobs.waits.as_mut().unwrap().reverse();
    let best = found(jobs).best;
    assert_eq!((best.servers, best.verdict), (7, Verdict::Coincidence));
}

#[test]
fn a_log_without_waiting_gives_only_the_fewest_servers() {
    let has_waits = |servers| log(|_| servers, f64::INFINITY).waits != Some(vec![0.0; JOBS]);
    let fewest = (10..).find(|&servers| !has_waits(servers)).unwrap();
    let best = found(log(|_| 64, f64::INFINITY)).best;
    assert_eq!(
        (best.servers as usize, best.verdict),
        (fewest, Verdict::Inconclusive)
    );
}

#[test]
fn a_schedule_is_checked_as_it_is() {
    let schedule = Schedule {
        step: 3600.0,
        servers: vec![6, 9],
    };
    let spec = given(|queue| queue.schedule = Some(schedule));
    let check = checked(log(|_| 6, f64::INFINITY), &spec).unwrap();
    assert!(check.checked.is_schedule && !check.best.is_schedule);
    assert_eq!(
        (check.checked.verdict, check.best.servers),
        (Verdict::Explains, 6)
    );
}

#[test]
fn needs_waits_and_some_service_time() {
    let whole = log(|_| 7, f64::INFINITY);
    let changed = |change: fn(&mut Jobs)| {
        let mut jobs = whole.clone();
        change(&mut jobs);
        jobs
    };
    let refusal = |jobs| checked(jobs, &CheckSpec::default()).unwrap_err();
    let untimed = changed(|jobs| jobs.durations = None);
    assert_eq!(
        refusal(changed(|jobs| jobs.waits = None)),
        CheckError::NoWaits
    );
    assert_eq!(refusal(untimed.clone()), CheckError::NoDurations);
    let all_gave_up = changed(|jobs| jobs.gave_up = Some(vec![true; JOBS]));
    assert_eq!(refusal(all_gave_up), CheckError::NoneServed);
    let spec = CheckSpec {
        queue: Service::Constant(1.0).into(),
        find_servers: true,
    };
    assert_eq!(checked(untimed, &spec).unwrap().best.servers, 7);
}
