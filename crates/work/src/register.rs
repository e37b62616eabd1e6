//! The macro that lists a crate's kinds of part.

/// Declares a [`Registry`](crate::Registry): an enum with a variant for each kind of part, or for the registry of
/// a crate that this one builds on.
#[macro_export]
macro_rules! register_parts {
    ($(#[$attribute:meta])* $visibility:vis enum $name:ident { $($variant:ident($kind:ty)),+ $(,)? }) => {
        $(#[$attribute])*
        #[derive(serde::Serialize, serde::Deserialize)]
        $visibility enum $name {
            $($variant(Box<$kind>)),+
        }

        $(impl From<$kind> for $name {
            fn from(part: $kind) -> Self {
                Self::$variant(Box::new(part))
            }
        })+

        impl $crate::Runnable for $name {
            fn run_local(&self, progress: $crate::Progress) -> $crate::PartOutput {
                match self {
                    $(Self::$variant(part) => $crate::Runnable::run_local(&**part, progress)),+
                }
            }

            fn run_to_bytes(&self, progress: $crate::Progress) -> Vec<u8> {
                match self {
                    $(Self::$variant(part) => $crate::Runnable::run_to_bytes(&**part, progress)),+
                }
            }
        }

        impl $crate::Registry for $name {}
    };
}
