//! The driver against a recording bus. Expected bytes come from the SSD1963's data sheet.

mod drawing;
mod recorder;
mod settings;
mod streaming;
