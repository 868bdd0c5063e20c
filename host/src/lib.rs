//! An SSD1963 driver for the microcontroller's side.

#![no_std]
