//! Names as people type them.

use super::ValueError;

/// The candidates that `word` may be a slip for, nearest first, and at most five.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let by_edits = strsim::normalized_damerau_levenshtein(&word, &candidate);
        let (short, long) =
            if word.len() < candidate.len() { (&word, &candidate) } else { (&candidate, &word) };
        let contained = short.len() >= 3 && long.contains(short.as_str());
        if contained { 0.5 + by_edits / 2.0 } else { by_edits }
    };
    let mut scored: Vec<_> = candidates.into_iter().map(|name| (likeness(name), name)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = scored.first().map_or(0.0, |(best, _)| best - 0.2).max(0.5);
    scored.into_iter().filter(|&(score, _)| score >= least).map(|(_, name)| name).take(5).collect()
}

/// The choice that `word` names, in any letter case. `kind` is what the error calls one.
pub fn choose<T>(
    kind: &str,
    word: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, ValueError> {
    let mut names = Vec::new();
    for (name, value) in choices {
        if name.eq_ignore_ascii_case(word.trim()) {
            return Ok(value);
        }
        names.push(name);
    }
    Err(ValueError::new(
        format!("`{word}` is not a {kind}"),
        format!("write one of: {}", names.join(", ")),
    ))
}

/// Gives a plain enum `name`, `Display`, `FromStr` and serde, from one list of its names.
#[doc(hidden)]
#[macro_export]
macro_rules! named {
    ($type:ident, $kind:literal, $($variant:ident = $name:literal),+ $(,)?) => {
        impl $type {
            /// What files and the command line call it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::input::ValueError;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                $crate::input::choose($kind, word, [$(($name, Self::$variant)),+])
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let word = <String as serde::Deserialize>::deserialize(deserializer)?;
                word.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
