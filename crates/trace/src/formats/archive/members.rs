//! Which of an archive's files are the trace: its only one, or all of one rotated log.

use super::names::{is_hidden, is_litter, series};
use super::walk::Visitor;
use crate::error::Cause;
use crate::format::Format;
use crate::formats::arrays::array::Array;
use crate::formats::arrays::{self, npy};
use crate::formats::capture::filter::refuse_options;
use crate::formats::content::{self, Content, Context};
use crate::formats::selection::selects;
use crate::limits::{self, Limit};
use crate::merge;
use crate::notes::{counted, listed, quoted};
use crate::options::ReadOptions;
use crate::part::Part;

/// The most warnings that are passed on from the members, of which there may be thousands.
const MAX_WARNINGS: usize = 20;

/// A file that was read, or that failed in a way that options may mend.
struct Member {
    path: String,
    part: Part,
    failure: Option<Cause>,
}

impl Member {
    /// A lone time in a file of another name is a note on the data, such as when they were made.
    fn is_substantial(&self) -> bool {
        self.failure.is_some() || self.part.jobs.times.len() > 1
    }

    fn is_like(&self, other: &Self) -> bool {
        let (notes, others) = (&self.part.notes, &other.part.notes);
        let has_failed = self.failure.is_some() || other.failure.is_some();
        series(&self.path) == series(&other.path)
            && (has_failed
                || (notes.format == others.format
                    && notes.resolved.time_column == others.resolved.time_column))
    }

    /// The first time, the last, and the number of arrivals.
    fn extent(&self) -> (i64, i64, usize) {
        let times = &self.part.jobs.times;
        let (first, last) = (times.iter().min(), times.iter().max());
        (*first.unwrap_or(&0), *last.unwrap_or(&0), times.len())
    }
}

pub struct Members<'a> {
    context: Context<'a>,
    /// Every file that could be chosen.
    paths: Vec<String>,
    read: Vec<Member>,
    arrivals: usize,
    /// Those of an .npz file, which make one table together.
    arrays: Vec<Array<'a>>,
    litter: Vec<String>,
    /// Files that turned out to hold no trace.
    rejected: Vec<(String, Cause)>,
    /// Traces of different kinds were found, so the rest need only be listed.
    is_mixed: bool,
}

impl Visitor for Members<'_> {
    fn opens(&mut self, path: &str) -> bool {
        let is_named = (self.context.options.member.as_deref())
            .is_some_and(|wanted| !wanted.is_empty() && path.ends_with(wanted));
        if !is_named && !is_hidden(path) && is_litter(path) {
            self.litter.push(path.to_owned());
        }
        is_named || !(is_hidden(path) || is_litter(path))
    }

    fn visit(&mut self, path: &str, content: Result<Content, Cause>) -> Result<(), Cause> {
        let wanted = self.context.options.member.as_deref();
        let array_name = path.strip_suffix(".npy");
        self.paths.push(array_name.unwrap_or(path).to_owned());
        let is_wanted =
            |wanted| selects(wanted, path) || array_name.is_some_and(|name| selects(wanted, name));
        if self.is_mixed || !wanted.is_none_or(is_wanted) {
            return Ok(());
        }
        let mut part = Part::default();
        let outcome = match (content, array_name) {
            (Ok(Content::Stream(mut window)), Some(name)) => {
                let array = npy::parse(name, self.context.budget.hold(&mut window)?);
                match array {
                    Ok(array) => {
                        self.arrays.push(array);
                        return Ok(());
                    }
                    Err(cause) => Err(cause),
                }
            }
            (content, _) => content.and_then(|content| self.read(content, &mut part)),
        };
        let path = path.to_owned();
        let failure = match outcome {
            Ok(()) => None,
            Err(cause @ (Cause::Io(_) | Cause::Limit(_))) => return Err(cause),
            Err(Cause::Damaged { format, fault }) => {
                let fault = format!("{fault}, in {}", quoted(&path));
                Some(Cause::Damaged { format, fault })
            }
            Err(
                cause @ (Cause::Empty
                | Cause::NotATrace(_)
                | Cause::NoTimes(_)
                | Cause::NoArrivals(_)),
            ) => {
                self.rejected.push((path, cause));
                return Ok(());
            }
            Err(cause) => Some(cause),
        };
        self.add(Member {
            path,
            part,
            failure,
        })
    }
}

impl<'a> Members<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self {
            context,
            paths: Vec::new(),
            read: Vec::new(),
            arrivals: 0,
            arrays: Vec::new(),
            litter: Vec::new(),
            rejected: Vec::new(),
            is_mixed: false,
        }
    }

    fn read(&self, content: Content, part: &mut Part) -> Result<(), Cause> {
        // The option has chosen this file, and is not meant for the arrays inside it.
        let options = &ReadOptions {
            member: None,
            ..self.context.options.clone()
        };
        part.notes.resolved = options.clone();
        let context = Context {
            input: self.context.input + self.read.len() * limits::MEMBERS,
            options,
            ..self.context
        };
        content::read(content, context, part)
    }

    fn add(&mut self, member: Member) -> Result<(), Cause> {
        let first = self.read.iter().find(|member| member.is_substantial());
        self.is_mixed = self.context.options.member.is_none()
            && member.is_substantial()
            && first.is_some_and(|first| !first.is_like(&member));
        self.arrivals += member.part.jobs.times.len();
        self.read.push(member);
        match self.arrivals > limits::ARRIVALS && !self.is_mixed {
            true => Err(Limit::Arrivals.into()),
            false => Ok(()),
        }
    }

    /// Puts the trace into `part`, or else the notes from which to choose other options.
    pub fn finish(mut self, part: &mut Part) -> Result<(), Cause> {
        let result = self.choose(part);
        let is_rejected = |path: &String| self.rejected.iter().any(|(other, _)| other == path);
        self.paths.retain(|path| !is_rejected(path));
        part.notes.members = self.paths;
        for (path, cause) in self.rejected {
            match cause {
                Cause::Empty | Cause::NotATrace(_) => self.litter.push(path),
                _ if part.notes.warnings.len() >= MAX_WARNINGS => self.litter.push(path),
                _ => (part.notes).warn(format!("Left out {}: {cause}.", quoted(path))),
            }
        }
        if !self.litter.is_empty() {
            (part.notes).decide("Members left out", listed(&self.litter), false);
        }
        result
    }

    fn choose(&mut self, part: &mut Part) -> Result<(), Cause> {
        let Context { input, options, .. } = self.context;
        if self.is_mixed || (!self.arrays.is_empty() && !self.read.is_empty()) {
            return Err(self.ask("holds files of different kinds"));
        }
        if !self.arrays.is_empty() {
            refuse_options(options)?;
            part.notes.note_format(Format::Npy);
            arrays::table::read(std::mem::take(&mut self.arrays), input, options, part)?;
            return part.close();
        }
        let mut read = std::mem::take(&mut self.read);
        let first = read.iter().find(|member| member.is_substantial());
        if let (Some(first), None) = (first, &options.member) {
            let kind = series(&first.path);
            let others = read.extract_if(.., |member| series(&member.path) != kind);
            self.litter.extend(others.map(|member| member.path));
        }
        if let Some(failed) = read.iter_mut().find(|member| member.failure.is_some()) {
            part.notes = std::mem::take(&mut failed.part.notes);
            part.notes.decide("Member", &failed.path, false);
            return failed.failure.take().map_or(Ok(()), Err);
        }
        if read.is_empty() {
            return Err(self.nothing_read());
        }
        read.sort_by_cached_key(Member::extent);
        let overlap = overlap(&read);
        if let (Some(Err(reason)), None) = (overlap, &options.member) {
            return Err(self.ask(reason));
        }
        self.merge(read, overlap.is_some() && options.member.is_none(), part)
    }

    fn merge(&self, read: Vec<Member>, assumed: bool, whole: &mut Part) -> Result<(), Cause> {
        let options = self.context.options;
        let paths: Vec<_> = read.iter().map(|member| member.path.clone()).collect();
        let mut warnings = Vec::new();
        for (index, Member { path, mut part, .. }) in read.into_iter().enumerate() {
            if paths.len() > 1 {
                let own = part.notes.warnings.drain(..);
                warnings.extend(own.map(|warning| format!("{path}: {warning}")));
            }
            if index >= MAX_WARNINGS {
                part.notes.decisions.retain(|decision| decision.assumed);
            }
            merge::append(whole, part, index, options)?;
        }
        let notes = &mut whole.notes;
        if warnings.len() > MAX_WARNINGS {
            let more = counted((warnings.len() - MAX_WARNINGS) as u64, "more warning");
            warnings.truncate(MAX_WARNINGS);
            warnings.push(format!("Other members have {more}."));
        }
        notes.warnings.extend(warnings);
        if let [path] = &paths[..] {
            notes.decide("Member", path, false);
            notes.resolved.member = Some(path.clone());
        } else {
            let files = counted(paths.len() as u64, "file");
            let merged = format!("{files} merged ({})", listed(&paths));
            notes.decide("Members", merged, assumed);
            // What was found in these files must not be forced on those that were left out.
            notes.resolved = options.clone();
        }
        Ok(())
    }

    /// `reason` completes "the archive …".
    fn ask(&self, reason: &str) -> Cause {
        let mut paths = self.paths.clone();
        paths.retain(|path| self.rejected.iter().all(|(other, _)| other != path));
        Cause::WhichMember(format!("the archive {reason} ({})", listed(&paths)))
    }

    fn nothing_read(&mut self) -> Cause {
        let all = listed(&[&self.paths[..], &self.litter].concat());
        match (self.rejected.len(), &self.context.options.member) {
            (0, Some(wanted)) => Cause::NotFound {
                kind: "member",
                name: quoted(wanted),
                known: all,
            },
            (0, None) if all.is_empty() => Cause::Empty,
            (0, None) => Cause::NoArrivals(format!("the archive holds only {all}")),
            _ => {
                let (path, cause) = &self.rejected[0];
                let path = quoted(path);
                Cause::NoArrivals(format!("the archive holds only {all}; of {path}, {cause}"))
            }
        }
    }
}

/// Whether members, in order of their first times, cover the same time, and if so whether they can
/// still be one trace. Logs of several servers can; runs that each count from 0 and copies cannot.
fn overlap(read: &[Member]) -> Option<Result<(), &'static str>> {
    let extents: Vec<_> = read.iter().map(Member::extent).collect();
    let mut pairs = extents.windows(2);
    if pairs
        .clone()
        .any(|pair| pair[0] == pair[1] && pair[0].2 > 1)
    {
        return Some(Err("holds files that seem to be copies of each other"));
    }
    let is_dated = read.iter().all(|member| member.part.origin.is_dated());
    pairs
        .any(|pair| pair[1].0 < pair[0].1)
        .then_some(match is_dated {
            true => Ok(()),
            false => Err(
                "holds files whose times have no dates and overlap, as those of separate runs do",
            ),
        })
}
