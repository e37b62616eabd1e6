//! The QUEUE options, and the figures that can be asked of a queue.

use std::fs::File;
use std::io::Read;

use burstlab_numeric::units::{parse_bit_rate, parse_number, parse_time};
use burstlab_queue::{Buffer, ExtraMetrics, Patience, QueueSpec, Schedule, Service};

/// A row for every second of a week, in UTF-16, is less.
const MAX_SCHEDULE_BYTES: u64 = 64 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Queue")]
pub struct QueueArgs {
    /// Service time: det:T, exp:T, lognormal:MEAN,CV, gamma:MEAN,CV, pmf:P0,P1,… (over the model's slots) or table:T=P,T=P,…
    #[arg(long, group = "speed_of_service")]
    service: Option<Service>,
    /// Constant service of R times the mean gap
    #[arg(long, value_name = "R", value_parser = parse_number, group = "speed_of_service", allow_negative_numbers = true)]
    load: Option<f64>,
    /// Constant service that keeps each server busy for this share of the time
    #[arg(long, value_name = "U", value_parser = utilization, group = "speed_of_service", allow_negative_numbers = true)]
    utilization: Option<f64>,
    /// Service from each job's bytes, at a rate such as 10Mbps
    #[arg(long, value_parser = parse_bit_rate, group = "speed_of_service")]
    rate: Option<f64>,
    /// Service from each job's recorded duration, on a server X times as fast
    #[arg(long, value_name = "X", value_parser = parse_number, group = "speed_of_service")]
    speed: Option<f64>,
    /// The most jobs in the system, counting those in service [default: unlimited]
    #[arg(long, value_name = "K")]
    capacity: Option<u32>,
    /// The most unfinished work: bytes such as 64kB (with --rate), or a time such as 20ms
    #[arg(long)]
    buffer: Option<Buffer>,
    /// Servers that share the waiting line [default: 1]
    #[arg(long, value_name = "C")]
    pub servers: Option<u32>,
    /// How long a job waits before it gives up: det:T, exp:T, or recorded (estimated from the trace)
    #[arg(long)]
    patience: Option<Patience>,
    /// Servers by the time of day or week: a CSV file with the columns start and servers
    #[arg(long, value_name = "FILE", value_parser = read_schedule, conflicts_with = "servers")]
    schedule: Option<Schedule>,
}

impl QueueArgs {
    pub fn service(&self) -> Option<Service> {
        let fixed = self.servers.unwrap_or(1).into();
        let servers = (self.schedule.as_ref()).map_or(fixed, Schedule::mean_servers);
        let numeric = [
            (self.utilization).map(|each| Service::Load(each * servers)),
            self.load.map(Service::Load),
            self.rate.map(Service::Rate),
            self.speed.map(Service::Speed),
        ];
        self.service
            .clone()
            .or(numeric.into_iter().flatten().next())
    }

    /// With the default service if none was given.
    pub fn or_default(&self) -> QueueSpec {
        self.or(QueueSpec::default().service)
    }

    /// With this service if none was given.
    pub fn or(&self, service: Service) -> QueueSpec {
        QueueSpec {
            service: self.service().unwrap_or(service),
            capacity: self.capacity,
            buffer: self.buffer,
            servers: self.servers.unwrap_or(1),
            patience: self.patience.clone(),
            schedule: self.schedule.clone(),
        }
    }

    pub fn required(&self) -> Result<QueueSpec, &'static str> {
        self.service().map(|_| self.or_default()).ok_or(
            "no service time was given: use --load, --utilization, --service, --rate or --speed",
        )
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "More figures")]
pub struct ExtraArgs {
    /// Also P(wait > T) at these times
    #[arg(long, value_name = "T,…", value_delimiter = ',', value_parser = non_negative_time)]
    wait_over: Vec<f64>,
    /// Also the wait at these percentiles, such as 99.9
    #[arg(long, value_name = "P,…", value_delimiter = ',', value_parser = percentile)]
    percentile: Vec<f64>,
    /// Also the probability that an arrival finds K jobs or more
    #[arg(long, value_name = "K,…", value_delimiter = ',')]
    found: Vec<u32>,
}

impl ExtraArgs {
    pub fn extras(&self) -> ExtraMetrics {
        ExtraMetrics {
            waits: self.wait_over.clone(),
            percentiles: self.percentile.clone(),
            jobs_found: self.found.clone(),
            ..ExtraMetrics::default()
        }
    }
}

fn utilization(text: &str) -> Result<f64, String> {
    let share = parse_number(text).map_err(|error| error.to_string())?;
    (share > 0.0)
        .then_some(share)
        .ok_or_else(|| "a utilization is above 0".to_owned())
}

fn read_schedule(path: &str) -> Result<Schedule, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_SCHEDULE_BYTES).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    Schedule::from_csv(&bytes).map_err(|error| error.to_string())
}

pub fn non_negative_time(text: &str) -> Result<f64, String> {
    let time = parse_time(text).map_err(|error| error.to_string())?;
    (time >= 0.0)
        .then_some(time)
        .ok_or_else(|| "a wait cannot be negative".to_owned())
}

pub fn percentile(text: &str) -> Result<f64, String> {
    let percent = parse_number(text.trim_end_matches('%')).map_err(|error| error.to_string())?;
    (percent > 0.0 && percent < 100.0)
        .then_some(percent)
        .ok_or_else(|| "a percentile lies between 0 and 100".to_owned())
}
