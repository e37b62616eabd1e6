//! A duration written in terms of columns: `latency`, `end-start`, `0.1ms*tokens + 5ms`.

use crate::choice::Choice;
use crate::error::Cause;
use crate::notes::{find_named, listed, quoted};
use crate::options::Unit;

/// One addend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// `None` in a constant.
    pub column: Option<usize>,
    pub factor: f64,
    /// The factor's unit. With one, the column holds plain numbers and not durations.
    pub unit: Option<Unit>,
}

impl Term {
    pub fn of_column(column: usize, factor: f64) -> Self {
        Self {
            column: Some(column),
            factor,
            unit: None,
        }
    }
}

/// Names may hold any character, so the longest that fits is taken at each place.
pub fn parse(text: &str, columns: &[String]) -> Result<Vec<Term>, Cause> {
    let not_a_column = match find_named("column", columns, text) {
        Ok(column) => return Ok(vec![Term::of_column(column, 1.0)]),
        Err(cause) => cause,
    };
    let mut parser = Parser {
        rest: text.trim(),
        columns,
    };
    match parser.sum() {
        Some(terms) if terms.iter().all(|term| term.factor.is_finite()) => Ok(terms),
        _ if !text.contains(OPERATORS) => Err(not_a_column),
        _ => Err(Cause::BadOption(format!(
            "{} is not a column, END-START, or a sum such as 0.1ms*tokens + 5ms: it goes wrong at {}; \
             the columns are: {}",
            quoted(text),
            if parser.rest.is_empty() {
                "its end".to_owned()
            } else {
                quoted(parser.rest)
            },
            listed(columns)
        ))),
    }
}

/// The terms as an option spells them.
pub fn written(terms: &[Term], names: &[String]) -> String {
    let mut text = String::new();
    for term in terms {
        text += match (text.is_empty(), term.factor < 0.0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let (size, unit) = (term.factor.abs(), term.unit.map_or("", Unit::name));
        text += &match term.column {
            None => format!("{size}{unit}"),
            Some(at) if size == 1.0 && unit.is_empty() => names[at].clone(),
            Some(at) => format!("{size}{unit}*{}", names[at]),
        };
    }
    text
}

const OPERATORS: [char; 4] = ['+', '-', '*', '/'];

struct Parser<'a> {
    rest: &'a str,
    columns: &'a [String],
}

impl Parser<'_> {
    fn sum(&mut self) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        while !self.rest.is_empty() || terms.is_empty() {
            let sign = match self.operator(&['+', '-']) {
                Some('-') => -1.0,
                None if !terms.is_empty() => return None,
                _ => 1.0,
            };
            terms.push(self.product(sign)?);
        }
        Some(terms)
    }

    fn product(&mut self, sign: f64) -> Option<Term> {
        let mut term = Term {
            column: None,
            factor: sign,
            unit: None,
        };
        // A whole number is a column's number only where no name stands beside it.
        let mut last_bare = None;
        let mut divides = false;
        loop {
            if let Some(column) = (term.column.is_none() && !divides)
                .then(|| self.name())
                .flatten()
            {
                term.column = Some(column);
            } else {
                let (number, unit) = self.number()?;
                if unit.is_some() && (divides || term.unit.is_some()) {
                    return None;
                }
                term.unit = term.unit.or(unit);
                term.factor *= if divides { number.recip() } else { number };
                last_bare = (unit.is_none() && !divides).then_some(number).or(last_bare);
            }
            match self.operator(&['*', '/']) {
                Some(operator) => divides = operator == '/',
                None => break,
            }
        }
        match (term.column, last_bare) {
            (None, Some(number)) => {
                term.column = Some(find_named("column", self.columns, &number.to_string()).ok()?);
                term.factor /= number;
                Some(term)
            }
            (None, None) => term.unit.map(|_| term),
            _ => Some(term),
        }
    }

    fn operator(&mut self, among: &[char]) -> Option<char> {
        let operator = self.rest.chars().next().filter(|it| among.contains(it))?;
        self.rest = self.rest[1..].trim_start();
        Some(operator)
    }

    fn name(&mut self) -> Option<usize> {
        let fitting = self.columns.iter().enumerate().filter_map(|(index, name)| {
            let (start, rest) = self.rest.split_at_checked(name.len())?;
            let rest = rest.trim_start();
            let fits = start.eq_ignore_ascii_case(name) && name.parse::<usize>().is_err();
            (fits && (rest.is_empty() || rest.starts_with(OPERATORS))).then_some((
                (name.len(), start == name),
                index,
                rest,
            ))
        });
        let (_, index, rest) = fitting.max()?;
        self.rest = rest;
        Some(index)
    }

    fn number(&mut self) -> Option<(f64, Option<Unit>)> {
        let is_numeric = |it: char| it.is_ascii_digit() || ".eE-+".contains(it);
        let longest = self
            .rest
            .find(|it| !is_numeric(it))
            .unwrap_or(self.rest.len());
        let (number, length) = (1..=longest.min(40))
            .rev()
            .find_map(|length| Some((self.rest[..length].parse().ok()?, length)))?;
        let rest = &self.rest[length..];
        let (word, rest) = rest.split_at(rest.find(OPERATORS).unwrap_or(rest.len()));
        let unit = match word.trim() {
            "" => None,
            word => Some(Unit::from_word(word)?),
        };
        self.rest = rest;
        Some((number, unit))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Vec<Term>, String> {
        let columns = ["time", "time-taken", "taken", "Tokens in", "5"].map(str::to_owned);
        parse(text, &columns).map_err(|cause| cause.to_string())
    }

    #[test]
    fn names_may_hold_operators_and_blanks() {
        let column = Term::of_column;
        let with_unit = |column, factor, unit| Term {
            column,
            factor,
            unit: Some(unit),
        };
        for (text, terms) in [
            ("time-taken", vec![column(1, 1.0)]),
            ("time - taken", vec![column(0, 1.0), column(2, -1.0)]),
            ("time-taken-TIME", vec![column(1, 1.0), column(0, -1.0)]),
            ("5-1", vec![column(4, 1.0), column(0, -1.0)]),
            ("taken/1000", vec![column(2, 0.001)]),
            ("2*taken", vec![column(2, 2.0)]),
            ("2ms*5", vec![with_unit(Some(4), 2.0, Unit::Ms)]),
            (
                "1e-1 ms * Tokens in + 30us",
                vec![
                    with_unit(Some(3), 0.1, Unit::Ms),
                    with_unit(None, 30.0, Unit::Us),
                ],
            ),
        ] {
            assert_eq!(parsed(text), Ok(terms), "{text}");
        }
    }

    #[test]
    fn a_fault_is_pointed_at() {
        for (text, fault) in [
            ("took", "no column \"took\""),
            ("time-took", "at \"took\""),
            ("time+", "its end"),
            ("time*taken", "at \"taken\""),
            ("time/0", "time/0"),
        ] {
            assert!(parsed(text).unwrap_err().contains(fault), "{text}");
        }
    }
}
