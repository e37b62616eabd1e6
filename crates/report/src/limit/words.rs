//! A rate limit in sentences.

use burstlab_capacity::{NginxRate, Tokens};
use burstlab_numeric::units::{format_count, format_digits, format_number, format_time, prefix_of};
use burstlab_study::{LimitFigures, is_trusted_burst};

use crate::share::percent;

/// Enough that a refill which was typed is shown as it was.
pub const REFILL_DIGITS: usize = 7;

pub fn refill(refill: f64, tokens: Tokens, digits: usize) -> String {
    match tokens {
        Tokens::Requests => {
            let (seconds, period) = match refill {
                0.1.. => (1.0, "a second"),
                NginxRate::MIN.. => (60.0, "a minute"),
                _ => (3600.0, "an hour"),
            };
            format!("{} {period}", format_digits(refill * seconds, digits))
        }
        Tokens::Bytes => {
            let (prefix, multiple) = prefix_of(8.0 * refill);
            let rate = format_digits(8.0 * refill / multiple, digits);
            format!("{rate} {prefix}bit/s")
        }
    }
}

/// In full, since a burst that is rounded down may miss the target.
pub fn burst(burst: u64, tokens: Tokens) -> String {
    match tokens {
        Tokens::Requests => format_count(burst),
        Tokens::Bytes => format!("{} bytes", format_count(burst)),
    }
}

pub fn answer(figures: &LimitFigures) -> String {
    let (spec, limit) = (figures.spec, figures.replay.limit);
    let mut text = format!(
        "A token bucket{} with a refill of {} and a burst of {} rejects {} of this trace's {} jobs",
        if spec.per_client {
            " for each client"
        } else {
            ""
        },
        refill(limit.bucket.refill, spec.tokens, REFILL_DIGITS),
        burst(limit.bucket.burst, spec.tokens),
        match limit.loss {
            0.0 => "none".to_owned(),
            loss => percent(loss),
        },
        format_count(figures.arrivals as u64),
    );
    if spec.loss > 0.0 {
        text += &format!(", within the {} allowed", percent(spec.loss));
    }
    text + "."
}

/// Where the refill and the burst came from.
pub fn choice(figures: &LimitFigures) -> String {
    let (spec, replay) = (figures.spec, &figures.replay);
    let mut text = match spec.refill {
        Some(_) => "The burst is the smallest that meets the target at the refill that was given.",
        None => {
            "No refill was given, so this is the knee of the curve, which balances a low refill \
             against a small burst. Every point of the curve meets the target."
        }
    }
    .to_owned();
    if spec.tokens == Tokens::Bytes && replay.limit.bucket.burst == replay.min_burst {
        text +=
            " The burst is the size of the largest job, which a smaller bucket would never admit.";
    }
    format!(
        "{text} The trace's mean rate{} is {}. The bucket starts full, and the figures are exact \
         for this trace, with no allowance for growth.",
        if spec.per_client {
            ", all clients together,"
        } else {
            ""
        },
        refill(replay.mean_rate, spec.tokens, 3)
    )
}

/// The factor between a model's burst and the replay's, and whether to trust the model there.
pub fn error_factor(factor: f64) -> String {
    let text = format!("off by a factor of {}", format_number(factor));
    match is_trusted_burst(factor) {
        true => text,
        false => text + ", so not trusted",
    }
}

pub fn warnings(figures: &LimitFigures) -> Vec<String> {
    let (spec, replay) = (figures.spec, &figures.replay);
    let bucket = replay.limit.bucket;
    let mut warnings = Vec::new();
    let long_run_loss = 1.0 - bucket.refill / replay.mean_rate;
    if !spec.per_client && long_run_loss > spec.loss {
        warnings.push(format!(
            "The refill is below the mean rate of {}. This bucket passes the trace only because it \
             starts full: if the traffic goes on, at least {} of its {} will be rejected.",
            refill(replay.mean_rate, spec.tokens, 3),
            percent(long_run_loss),
            match spec.tokens {
                Tokens::Requests => "jobs",
                Tokens::Bytes => "bytes",
            }
        ));
    } else if replay.is_slow_to_fill {
        warnings.push(format!(
            "The bucket takes {} to fill, and the whole trace lasts {}. Longer traffic may need a \
             larger burst: record for longer, or take a higher refill.",
            format_time(bucket.fill_time()),
            format_time(figures.duration)
        ));
    }
    if spec.loss < figures.min_visible_loss() {
        let mut text = format!(
            "A trace of {} jobs cannot show a loss below {}, so this burst rests on its few worst \
             moments, and other traffic of the same kind may need more.",
            format_count(figures.arrivals as u64),
            percent(figures.min_visible_loss())
        );
        if let Some(Ok(model)) = &figures.model
            && model.is_trusted()
        {
            text += &format!(
                " The model, which agrees with the replay at that loss, needs a burst of {} in the long run.",
                burst(model.limit.bucket.burst, spec.tokens)
            );
        }
        warnings.push(text);
    }
    warnings
}
