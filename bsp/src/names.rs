//! Reading and printing the enums that the command line and board files name.

/// `Display` and `FromStr` for an enum that has `ALL` and `name`.
macro_rules! by_name {
    ($type:ty, $kind:literal) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = dotclock::input::ValueError;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                let choices = Self::ALL.iter().map(|&choice| (choice.name(), choice));
                dotclock::input::choose($kind, word, choices)
            }
        }
    };
}

pub(crate) use by_name;
