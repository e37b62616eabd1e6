//! Options with a fixed set of values.

/// An option with a fixed set of values, for building flags and menus.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];

    /// Its spelling in flags and JSON.
    fn name(self) -> &'static str;

    /// Its spelling for people.
    fn label(self) -> &'static str;

    fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|choice| choice.name() == name)
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $choice:ident { $($variant:ident: $name:literal, $label:literal;)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub enum $choice {
            $(#[serde(rename = $name)] $variant,)+
        }

        impl $crate::choice::Choice for $choice {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)+ }
            }
        }
    };
}

pub(crate) use choice;
