//! Users' options, read by name and checked.

use crate::distributions::Trend;

/// A regression's matrix grows with the square of its lags.
pub const MOST_LAGS: usize = 1_000;
pub const MOST_BANDWIDTH: usize = 100_000_000;
pub const MOST_HORIZON: usize = 1_000_000;

/// What is wrong with an argument, as a sentence for the user.
#[derive(Debug)]
pub struct Refusal(pub String);

pub type Checked<T> = Result<T, Refusal>;

/// A value as the user gave it, in each form that it can take.
pub trait Given {
    /// For a message.
    fn shown(&self) -> String;

    fn is_none(&self) -> bool {
        false
    }

    fn word(&self) -> Option<&str> {
        None
    }

    fn whole(&self) -> Option<usize> {
        None
    }

    fn number(&self) -> Option<f64> {
        None
    }

    fn flag(&self) -> Option<bool> {
        None
    }
}

/// Finds an option by its name.
#[derive(Clone, Copy)]
pub struct Options<'a>(pub &'a dyn Fn(&str) -> Option<&'a dyn Given>);

impl<'a> Options<'a> {
    pub fn get(self, name: &'a str) -> Checked<Named<'a>> {
        let value = self.0(name).ok_or_else(|| Refusal(format!("the option {name} is missing")))?;
        Ok(Named { name, value })
    }
}

/// One option, to be checked.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    pub name: &'a str,
    pub value: &'a dyn Given,
}

impl Named<'_> {
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Checked<T> {
        self.find(choices).ok_or_else(|| self.refusal(&listed(choices)))
    }

    pub fn whole(self, least: usize, most: usize) -> Checked<usize> {
        self.integer(least, most).ok_or_else(|| self.refusal(&integers(least, most)))
    }

    pub fn optional_whole(self, least: usize, most: usize) -> Checked<Option<usize>> {
        (!self.value.is_none()).then(|| self.whole(least, most)).transpose()
    }

    /// A word of `rules`, or a number up to `most`.
    pub fn rule_or_count<T: Copy>(
        self,
        rules: &[(&str, T)],
        most: usize,
        fixed: fn(usize) -> T,
    ) -> Checked<T> {
        let found = self.find(rules).or_else(|| self.integer(0, most).map(fixed));
        found.ok_or_else(|| self.refusal(&format!("{} or {}", integers(0, most), listed(rules))))
    }

    pub fn flag(self) -> Checked<bool> {
        self.value.flag().ok_or_else(|| self.refusal("True or False"))
    }

    /// From 0 up to, but without, `limit`.
    pub fn share(self, limit: f64) -> Checked<f64> {
        let share = self.value.number().filter(|share| (0.0..limit).contains(share));
        share.ok_or_else(|| self.refusal(&format!("a number from 0 to below {limit}")))
    }

    /// From `least` to `most`, inclusive.
    pub fn number(self, least: f64, most: f64) -> Checked<f64> {
        let number = self.value.number().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| self.refusal(&format!("a number from {least} to {most}")))
    }

    pub fn trend_between(self, least: Trend, most: Trend) -> Checked<Trend> {
        let all = [
            ("n", Trend::None),
            ("c", Trend::Constant),
            ("ct", Trend::Linear),
            ("ctt", Trend::Quadratic),
        ];
        self.choice(&all[least.terms()..=most.terms()])
    }

    pub fn trend(self) -> Checked<Trend> {
        self.trend_between(Trend::None, Trend::Quadratic)
    }

    fn find<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        let word = self.value.word()?;
        choices.iter().find(|(choice, _)| *choice == word).map(|&(_, meaning)| meaning)
    }

    fn integer(self, least: usize, most: usize) -> Option<usize> {
        self.value.whole().filter(|number| (least..=most).contains(number))
    }

    fn refusal(self, expected: &str) -> Refusal {
        let shown: String = self.value.shown().chars().take(80).collect();
        Refusal(format!("{} must be {expected}, not {shown}", self.name))
    }
}

fn listed<T>(choices: &[(&str, T)]) -> String {
    let words: Vec<String> = choices.iter().map(|(word, _)| format!("'{word}'")).collect();
    format!("one of {}", words.join(", "))
}

fn integers(least: usize, most: usize) -> String {
    format!("an integer from {} to {}", grouped(least as u128), grouped(most as u128))
}

pub fn grouped(number: u128) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Refuses data beyond a limit.
pub fn within(count: usize, limit: usize, what: &str) -> Checked<()> {
    if count <= limit {
        return Ok(());
    }
    let (count, limit) = (grouped(count as u128), grouped(limit as u128));
    Err(Refusal(format!("the data have {count} {what}, and the limit is {limit}")))
}

/// A value as text, as in `lags=4`, for callers in Rust.
impl Given for &str {
    fn shown(&self) -> String {
        format!("'{self}'")
    }

    fn is_none(&self) -> bool {
        *self == "None"
    }

    fn word(&self) -> Option<&str> {
        Some(self)
    }

    fn whole(&self) -> Option<usize> {
        self.parse().ok()
    }

    fn number(&self) -> Option<f64> {
        self.parse().ok()
    }

    fn flag(&self) -> Option<bool> {
        self.parse().ok()
    }
}
