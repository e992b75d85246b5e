//! What a kernel takes and gives, apart from any data.

use std::borrow::Cow;

use crate::distributions::{Law, Tail, Trend};

pub struct Description {
    /// The aligned series in an entry.
    pub inputs: usize,
    /// The outputs after the statistic.
    pub fields: Vec<Field>,
    pub tail: Tail,
    pub law: Option<Box<dyn Law>>,
    /// Whether adding a constant to a series can change the result.
    pub depends_on_level: bool,
    /// The largest lag, horizon or window that stays fixed as series grow.
    pub reach: usize,
    /// For a kernel of two series that starts by taking these terms out of each, which the driver
    /// may then do once for many pairs; see [`super::Kernel::run_pairs`].
    pub clears_pairs: Option<Trend>,
}

impl Description {
    pub fn new(tail: Tail) -> Self {
        Self {
            inputs: 1,
            fields: Vec::new(),
            tail,
            law: None,
            depends_on_level: false,
            reach: 0,
            clears_pairs: None,
        }
    }

    pub fn with_law(tail: Tail, law: impl Law + 'static) -> Self {
        Self { law: Some(Box::new(law)), ..Self::new(tail) }
    }

    /// A field, and its number among the scalars or among the lists.
    pub fn field(&self, name: &str) -> Option<(&Field, usize)> {
        let (earlier, rest) =
            self.fields.split_at(self.fields.iter().position(|field| field.name == name)?);
        Some((&rest[0], earlier.iter().filter(|other| other.is_list == rest[0].is_list).count()))
    }
}

pub struct Field {
    pub name: Cow<'static, str>,
    pub kind: Kind,
    /// Whether an entry has any number of values here, rather than one.
    pub is_list: bool,
}

pub enum Kind {
    Number,
    Integer,
    /// A place in the entry's series, from 0.
    Position,
    /// A further statistic, with the limit law of each place in its list as far as they are known.
    /// A scalar has one place.
    Statistic(Tail, Vec<Box<dyn Law>>),
}

impl Field {
    pub fn new(name: impl Into<Cow<'static, str>>, kind: Kind) -> Self {
        Self { name: name.into(), kind, is_list: false }
    }

    pub fn number(name: impl Into<Cow<'static, str>>) -> Self {
        Self::new(name, Kind::Number)
    }

    pub fn position(name: impl Into<Cow<'static, str>>) -> Self {
        Self::new(name, Kind::Position)
    }

    /// With no limit law.
    pub fn statistic(name: impl Into<Cow<'static, str>>, tail: Tail) -> Self {
        Self::new(name, Kind::Statistic(tail, Vec::new()))
    }

    pub fn list(self) -> Self {
        Self { is_list: true, ..self }
    }
}
