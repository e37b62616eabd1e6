//! The unit and the decimal mark of each chosen column.

use super::column::{Column, Kind};
use super::epoch::Epoch;
use super::field::Field;
use super::names::Role;
use crate::choice::Choice;
use crate::notes::{ReadNotes, quoted};
use crate::options::{DecimalMark, ReadOptions, Separator, Unit};

/// Decides each field's decimal mark and unit, and notes them.
pub struct Fields<'a> {
    pub columns: &'a [Column],
    pub options: &'a ReadOptions,
    pub notes: &'a mut ReadNotes,
    pub time_column: Option<&'a Column>,
    /// How that column is read, once it has been decided, if it holds numbers.
    pub time: Option<Field>,
    /// The unit of the duration's numbers, which a wait with none of its own is taken to share.
    pub duration_unit: Option<Unit>,
}

impl Fields<'_> {
    /// Counts or bytes.
    pub fn whole(&self, index: usize) -> Field {
        let column = &self.columns[index];
        let unnamed_and_open = column.role == Role::Unknown
            && self.options.decimal_mark.or(column.proven_mark).is_none();
        Field {
            index,
            mark: self
                .mark_elsewhere()
                .filter(|_| unnamed_and_open)
                .unwrap_or(column.mark),
            unit: None,
            epoch: None,
            bytes_each: column.name.bytes_each(),
            omits_hours: false,
        }
    }

    /// The mark of other columns' decimals. Whole numbers do not count: they may be addresses.
    fn mark_elsewhere(&self) -> Option<DecimalMark> {
        let decimals = self
            .columns
            .iter()
            .filter(|column| column.kind == Kind::Numbers);
        decimals
            .filter(|column| !column.is_whole())
            .find_map(|column| column.proven_mark)
    }

    fn timed(&mut self, index: usize, unit: Unit) -> Field {
        let column = &self.columns[index];
        let known = self.options.decimal_mark.or(column.proven_mark);
        let known = known.or(column.doubtful_mark.and(self.mark_elsewhere()));
        // Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
        let continental = self.notes.resolved.separator == Some(Separator::Semicolon);
        let mark = known.unwrap_or(match column.doubtful_mark {
            Some(DecimalMark::Comma) if continental => DecimalMark::Comma,
            _ if continental && column.groups_with_points => DecimalMark::Comma,
            _ => DecimalMark::Point,
        });
        let assumed = known.is_none()
            && column
                .doubtful_mark
                .is_some_and(|seen| continental || seen == DecimalMark::Comma);
        if assumed {
            self.notes.warn(format!(
                "The marks in column {} could be for decimals or thousands; \
                 a decimal {} was assumed.",
                quoted(&self.notes.columns[index]),
                mark.label()
            ));
        }
        if assumed || mark == DecimalMark::Comma {
            self.notes.decide("Decimal mark", mark.label(), assumed);
        }
        Field {
            index,
            mark,
            unit: Some(unit),
            epoch: None,
            bytes_each: 1.0,
            omits_hours: false,
        }
    }

    /// Times or gaps.
    pub fn time(&mut self, index: usize, are_gaps: bool) -> Field {
        let column = &self.columns[index];
        let stated = self.options.unit.or(column.stated_unit());
        let epoch = column.epoch_in(stated).filter(|_| !are_gaps);
        let maybe_days = !are_gaps && column.could_be_spreadsheet_days();
        let known = stated
            .or(epoch.map(|epoch| epoch.unit))
            .or((maybe_days && column.is_spreadsheet_days()).then_some(Unit::D));
        let days = maybe_days && column.is_named_as_date();
        let unit = known.unwrap_or(if days { Unit::D } else { Unit::S });
        // Numbers with decimals are nearly always seconds; whole ones are as often anything else.
        if known.is_none() && (maybe_days || column.is_whole()) {
            let other = match (maybe_days, days) {
                (true, true) => "seconds since midnight",
                (true, false) => "a spreadsheet's dates, in days",
                (false, _) => "in a smaller unit",
            };
            self.notes.warn(format!(
                "Column {} has no unit; {} were assumed. Choose the unit if they are {other}.",
                quoted(&self.notes.columns[index]),
                unit.label()
            ));
        }
        let epoch = epoch.or((maybe_days && unit == Unit::D).then_some(Epoch::SPREADSHEET));
        let label = epoch.map_or(unit.label().to_owned(), Epoch::label);
        self.notes.decide("Unit", label, known.is_none());
        self.notes.resolved.unit = Some(unit);
        let field = Field {
            epoch,
            ..self.timed(index, unit)
        };
        // One option serves all columns, so it can be filled in only if they agree.
        let mut marked = self.columns.iter().filter(|other| {
            other.kind == Kind::Numbers && other.proven_mark.or(other.doubtful_mark).is_some()
        });
        if marked.all(|other| other.mark == field.mark && !other.groups_with_points) {
            self.notes.resolved.decimal_mark = Some(field.mark);
        }
        self.time = Some(field);
        field
    }

    /// A start or an end, which is on the time column's clock unless it shows another.
    pub fn instant(&mut self, index: usize, given: Option<Unit>) -> Field {
        let column = &self.columns[index];
        let clock = self.time.filter(|time| {
            let other = &self.columns[time.index];
            let is_alike = column
                .stated_unit()
                .is_none_or(|unit| Some(unit) == other.stated_unit());
            is_alike && column.epoch == other.epoch && given.is_none()
        });
        let stated = given.or(column.stated_unit());
        let epoch = clock.map_or(column.epoch_in(stated), |time| time.epoch);
        let unit = clock.map_or(stated.or(epoch.map(|epoch| epoch.unit)), |time| time.unit);
        match self.time {
            Some(time) if time.index == index => time,
            _ => Field {
                epoch,
                ..self.timed(index, unit.unwrap_or(Unit::S))
            },
        }
    }

    /// Plain numbers that a length of time multiplies, read as that many seconds.
    pub fn multiplier(&self, index: usize) -> Field {
        Field {
            unit: Some(Unit::S),
            ..self.whole(index)
        }
    }

    /// A job's duration or wait, and whether its unit is a guess.
    pub fn job_duration(&mut self, index: usize, given: Option<Unit>) -> (Field, bool) {
        let column = &self.columns[index];
        let stated = given.or(column.stated_unit()).or(self.jmeter_unit());
        let is_guess = stated.is_none() && column.kind == Kind::Numbers;
        let unit = stated
            .or(self.duration_unit)
            .unwrap_or_else(|| self.likely_unit(column));
        if column.kind == Kind::Numbers && column.cell_unit.is_none() {
            self.duration_unit.get_or_insert(unit);
        }
        if is_guess {
            self.warn_of_unit(index, unit);
        }
        let field = Field {
            omits_hours: !matches!(stated, Some(Unit::H | Unit::D)) && !column.name.has("hh"),
            ..self.timed(index, unit)
        };
        (field, is_guess)
    }

    /// A simulation has one unit throughout. Beside dates, small fractions are seconds, and other
    /// numbers are too unless they are web latencies, come with finer stamps, or are very large.
    fn likely_unit(&self, column: &Column) -> Unit {
        let typical = column.quartiles().map_or(0.0, |(_, high)| high);
        let is_web = column
            .name
            .has("latency elapsed response resp request took taken rt rtt");
        let has_fine_stamps = self.time_column.is_some_and(Column::has_fractions);
        // As seconds, the durations would keep this many jobs in service at once.
        let step = self.time_column.and_then(Column::typical_step);
        let is_crowded = step.is_some_and(|step| typical > 100.0 * step);
        match self.time.and_then(|time| Some((time.unit?, time.epoch))) {
            Some((unit, None)) => unit,
            _ if !column.is_whole() && (typical < 20.0 || !(is_web || is_crowded)) => Unit::S,
            Some((unit @ (Unit::Us | Unit::Ns | Unit::Ticks), _)) if typical >= 1e4 => unit,
            _ if typical >= 1e7 => Unit::Ns,
            _ if typical >= 1e5 && (is_web || has_fine_stamps) => Unit::Us,
            _ if is_web || has_fine_stamps => Unit::Ms,
            _ => Unit::S,
        }
    }

    fn jmeter_unit(&self) -> Option<Unit> {
        let has = |wanted| {
            self.notes
                .columns
                .iter()
                .any(|name| name.eq_ignore_ascii_case(wanted))
        };
        (has("timeStamp") && has("elapsed") && has("label")).then_some(Unit::Ms)
    }

    fn warn_of_unit(&mut self, index: usize, unit: Unit) {
        let (name, unit) = (quoted(&self.notes.columns[index]), unit.label());
        let warning = format!("Column {name} has no unit; {unit} were assumed.");
        if !self.notes.warnings.contains(&warning) {
            self.notes.warn(warning);
        }
    }

    /// The column of sizes or of times to move back by, whose unit is by default the time column's.
    pub fn duration(&mut self, topic: &str, index: usize, given: Option<Unit>) -> Field {
        let column = &self.columns[index];
        let name = self.notes.columns[index].clone();
        let is_jmeter = ["timeStamp", "elapsed"].iter().all(|wanted| {
            self.notes
                .columns
                .iter()
                .any(|name| name.eq_ignore_ascii_case(wanted))
        });
        let stated = (given.or(column.stated_unit()))
            .or(is_jmeter.then_some(Unit::Ms))
            .or((column.kind == Kind::TimesOfDay).then_some(Unit::S));
        let unit = stated.or(self.notes.resolved.unit.filter(|&unit| unit != Unit::D));
        let unit = unit.unwrap_or(Unit::S);
        if stated.is_none() {
            self.warn_of_unit(index, unit);
        }
        self.notes.decide(
            topic,
            format!("{name}, in {}", unit.label()),
            stated.is_none(),
        );
        self.timed(index, unit)
    }

    pub fn size(&mut self, index: usize) -> Field {
        let column = &self.columns[index];
        let is_duration = self
            .options
            .size_unit
            .or(column.cell_unit)
            .or(column.declared_unit)
            .is_some()
            || column.kind == Kind::TimesOfDay
            || matches!(column.role, Role::Duration | Role::Time)
            || (column.role == Role::Unknown && column.name.unit().is_some());
        if is_duration {
            let field = self.duration("Size column", index, self.options.size_unit);
            self.notes.resolved.size_unit = field.unit;
            return field;
        }
        let value = format!("{}, as bytes", self.notes.columns[index]);
        self.notes
            .decide("Size column", value, column.role != Role::Bytes);
        self.whole(index)
    }
}
