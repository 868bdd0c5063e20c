//! The command set as a table, after Solomon Systech's *SSD1963 Advance Information*, Rev 1.5.

/// The opcodes that do more than store their parameters, or whose parameters something uses.
pub(crate) mod op {
    pub const SOFT_RESET: u8 = 0x01;
    pub const GET_POWER_MODE: u8 = 0x0A;
    pub const GET_ADDRESS_MODE: u8 = 0x0B;
    pub const GET_DISPLAY_MODE: u8 = 0x0D;
    pub const GET_TEAR_STATUS: u8 = 0x0E;
    pub const ENTER_SLEEP: u8 = 0x10;
    pub const EXIT_SLEEP: u8 = 0x11;
    pub const ENTER_PARTIAL: u8 = 0x12;
    pub const ENTER_NORMAL: u8 = 0x13;
    pub const EXIT_INVERT: u8 = 0x20;
    pub const ENTER_INVERT: u8 = 0x21;
    pub const GAMMA: u8 = 0x26;
    pub const DISPLAY_OFF: u8 = 0x28;
    pub const DISPLAY_ON: u8 = 0x29;
    pub const COLUMNS: u8 = 0x2A;
    pub const PAGES: u8 = 0x2B;
    pub const WRITE_START: u8 = 0x2C;
    pub const READ_START: u8 = 0x2E;
    pub const PARTIAL_AREA: u8 = 0x30;
    pub const SCROLL_AREA: u8 = 0x33;
    pub const TEAR_OFF: u8 = 0x34;
    pub const TEAR_ON: u8 = 0x35;
    pub const ADDRESS_MODE: u8 = 0x36;
    pub const SCROLL_START: u8 = 0x37;
    pub const EXIT_IDLE: u8 = 0x38;
    pub const ENTER_IDLE: u8 = 0x39;
    pub const OLD_PIXEL_FORMAT: u8 = 0x3A;
    pub const WRITE_CONTINUE: u8 = 0x3C;
    pub const READ_CONTINUE: u8 = 0x3E;
    pub const TEAR_SCANLINE: u8 = 0x44;
    pub const GET_SCANLINE: u8 = 0x45;
    pub const READ_ID: u8 = 0xA1;
    pub const LCD_MODE: u8 = 0xB0;
    pub const HORIZONTAL: u8 = 0xB4;
    pub const VERTICAL: u8 = 0xB6;
    pub const GPIO_CONFIG: u8 = 0xB8;
    pub const GPIO_VALUE: u8 = 0xBA;
    pub const GET_GPIO: u8 = 0xBB;
    pub const POST_PROCESSING: u8 = 0xBC;
    pub const PWM: u8 = 0xBE;
    pub const FIRST_GENERATOR: u8 = 0xC0;
    pub const FIRST_GPIO_LOGIC: u8 = 0xC8;
    pub const DBC: u8 = 0xD0;
    pub const GET_DBC: u8 = 0xD1;
    pub const PLL: u8 = 0xE0;
    pub const PLL_RATIO: u8 = 0xE2;
    pub const GET_PLL_RATIO: u8 = 0xE3;
    pub const GET_PLL_STATUS: u8 = 0xE4;
    pub const DEEP_SLEEP: u8 = 0xE5;
    pub const PIXEL_CLOCK: u8 = 0xE6;
    pub const PIXEL_FORMAT: u8 = 0xF0;
    /// dotclock's own: the chip leaves this opcode undefined.
    pub const GET_FAULTS: u8 = 0xF5;
}

/// What follows a command byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Payload {
    Nothing,
    /// One byte for each mask, which has the bits that are defined. `reset` omits trailing zeros.
    Parameters {
        masks: &'static [u8],
        reset: &'static [u8],
    },
    /// The parameters of this opcode, read back.
    ReadBack(u8),
    /// A reply that is put together from the chip's state.
    Status,
    PixelsIn,
    PixelsOut,
}

/// One row of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Command {
    /// The datasheet's name.
    pub name: &'static str,
    pub payload: Payload,
}

/// The most parameters that any command has.
pub(crate) const MOST_PARAMETERS: usize = 9;

const fn set(masks: &'static [u8], reset: &'static [u8]) -> Payload {
    Payload::Parameters { masks, reset }
}

/// The command with this opcode, if there is one.
pub(crate) fn command(opcode: u8) -> Option<Command> {
    use Payload::{Nothing, PixelsIn, PixelsOut, ReadBack, Status};
    const X: u8 = 0xFF;
    let (name, payload) = match opcode {
        0x00 => ("nop", Nothing),
        0x01 => ("soft_reset", Nothing),
        0x0A => ("get_power_mode", Status),
        0x0B => ("get_address_mode", Status),
        0x0C => ("get_pixel_format", ReadBack(0x3A)),
        0x0D => ("get_display_mode", Status),
        0x0E => ("get_tear_effect_status", Status),
        0x10 => ("enter_sleep_mode", Nothing),
        0x11 => ("exit_sleep_mode", Nothing),
        0x12 => ("enter_partial_mode", Nothing),
        0x13 => ("enter_normal_mode", Nothing),
        0x20 => ("exit_invert_mode", Nothing),
        0x21 => ("enter_invert_mode", Nothing),
        0x26 => ("set_gamma_curve", set(&[0x0F], &[0x08])),
        0x28 => ("set_display_off", Nothing),
        0x29 => ("set_display_on", Nothing),
        0x2A => ("set_column_address", set(&[X; 4], &[])),
        0x2B => ("set_page_address", set(&[X; 4], &[])),
        0x2C => ("write_memory_start", PixelsIn),
        0x2E => ("read_memory_start", PixelsOut),
        0x30 => ("set_partial_area", set(&[X; 4], &[])),
        0x33 => ("set_scroll_area", set(&[X; 6], &[])),
        0x34 => ("set_tear_off", Nothing),
        0x35 => ("set_tear_on", set(&[0x01], &[])),
        0x36 => ("set_address_mode", set(&[X], &[])),
        0x37 => ("set_scroll_start", set(&[X; 2], &[])),
        0x38 => ("exit_idle_mode", Nothing),
        0x39 => ("enter_idle_mode", Nothing),
        0x3A => ("set_pixel_format", set(&[0x70], &[])),
        0x3C => ("write_memory_continue", PixelsIn),
        0x3E => ("read_memory_continue", PixelsOut),
        0x44 => ("set_tear_scanline", set(&[X; 2], &[])),
        0x45 => ("get_scanline", Status),
        0xA1 => ("read_ddb", Status),
        0xB0 => {
            ("set_lcd_mode", set(&[0x3F, 0x60, 7, X, 7, X, 0x3F], &[0, 0x20, 2, 0x7F, 1, 0xDF]))
        }
        0xB1 => ("get_lcd_mode", ReadBack(0xB0)),
        0xB4 => ("set_hori_period", set(&[7, X, 7, X, 0x7F, 7, X, 3], &[2, 0xAF, 0, 0x20, 7])),
        0xB5 => ("get_hori_period", ReadBack(0xB4)),
        0xB6 => ("set_vert_period", set(&[7, X, 7, X, 0x7F, 7, X], &[1, 0xEF, 0, 4, 1])),
        0xB7 => ("get_vert_period", ReadBack(0xB6)),
        0xB8 => ("set_gpio_conf", set(&[X, 0x01], &[])),
        0xB9 => ("get_gpio_conf", ReadBack(0xB8)),
        0xBA => ("set_gpio_value", set(&[0x0F], &[])),
        0xBB => ("get_gpio_status", Status),
        0xBC => ("set_post_proc", set(&[X, X, X, 0x01], &[0x40, 0x80, 0x40])),
        0xBD => ("get_post_proc", ReadBack(0xBC)),
        0xBE => ("set_pwm_conf", set(&[X, X, 0x09, X, X, 0x0F], &[])),
        0xBF => ("get_pwm_conf", ReadBack(0xBE)),
        0xC0 | 0xC2 | 0xC4 | 0xC6 => {
            ("set_lcd_gen", set(&[0x80, 7, X, 7, X, X, X], &[0, 0, 1, 0, 0, 4]))
        }
        0xC1 | 0xC3 | 0xC5 | 0xC7 => ("get_lcd_gen", ReadBack(opcode - 1)),
        0xC8 | 0xCA | 0xCC | 0xCE => ("set_gpio_rop", set(&[0x6F, X], &[])),
        0xC9 | 0xCB | 0xCD | 0xCF => ("get_gpio_rop", ReadBack(opcode - 1)),
        0xD0 => ("set_dbc_conf", set(&[0x6D], &[0x40])),
        0xD1 => ("get_dbc_conf", ReadBack(0xD0)),
        0xD4 => ("set_dbc_th", set(&[1, X, X, 1, X, X, 1, X, X], &[])),
        0xD5 => ("get_dbc_th", ReadBack(0xD4)),
        0xE0 => ("set_pll", set(&[0x03], &[])),
        0xE2 => ("set_pll_mn", set(&[X, 0x1F, 0x04], &[0x2D, 0x03])),
        0xE3 => ("get_pll_mn", ReadBack(0xE2)),
        0xE4 => ("get_pll_status", Status),
        0xE5 => ("set_deep_sleep", Nothing),
        0xE6 => ("set_lshift_freq", set(&[0x0F, X, X], &[0x07, X, X])),
        0xE7 => ("get_lshift_freq", ReadBack(0xE6)),
        0xF0 => ("set_pixel_data_interface", set(&[0x07], &[0x05])),
        0xF1 => ("get_pixel_data_interface", ReadBack(0xF0)),
        0xF5 => ("get_faults", Status),
        _ => return None,
    };
    Some(Command { name, payload })
}

/// How many parameters a command takes.
pub(crate) fn parameter_count(opcode: u8) -> usize {
    match command(opcode).map(|command| command.payload) {
        Some(Payload::Parameters { masks, .. }) => masks.len(),
        _ => 0,
    }
}
