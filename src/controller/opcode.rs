//! The opcodes that the gateware acts on, under the names of the SSD1963's data sheet, Rev 1.5.

pub(super) const SOFT_RESET: u8 = 0x01;
pub(super) const GET_POWER_MODE: u8 = 0x0A;
pub(super) const GET_ADDRESS_MODE: u8 = 0x0B;
pub(super) const GET_PIXEL_FORMAT: u8 = 0x0C;
pub(super) const GET_DISPLAY_MODE: u8 = 0x0D;
pub(super) const GET_TEAR_EFFECT_STATUS: u8 = 0x0E;
pub(super) const ENTER_SLEEP_MODE: u8 = 0x10;
pub(super) const EXIT_SLEEP_MODE: u8 = 0x11;
pub(super) const ENTER_PARTIAL_MODE: u8 = 0x12;
pub(super) const ENTER_NORMAL_MODE: u8 = 0x13;
pub(super) const EXIT_INVERT_MODE: u8 = 0x20;
pub(super) const ENTER_INVERT_MODE: u8 = 0x21;
pub(super) const SET_GAMMA_CURVE: u8 = 0x26;
pub(super) const SET_DISPLAY_OFF: u8 = 0x28;
pub(super) const SET_DISPLAY_ON: u8 = 0x29;
pub(super) const SET_COLUMN_ADDRESS: u8 = 0x2A;
pub(super) const SET_PAGE_ADDRESS: u8 = 0x2B;
pub(super) const WRITE_MEMORY_START: u8 = 0x2C;
pub(super) const READ_MEMORY_START: u8 = 0x2E;
pub(super) const SET_PARTIAL_AREA: u8 = 0x30;
pub(super) const SET_SCROLL_AREA: u8 = 0x33;
pub(super) const SET_TEAR_OFF: u8 = 0x34;
pub(super) const SET_TEAR_ON: u8 = 0x35;
pub(super) const SET_ADDRESS_MODE: u8 = 0x36;
pub(super) const SET_SCROLL_START: u8 = 0x37;
pub(super) const EXIT_IDLE_MODE: u8 = 0x38;
pub(super) const ENTER_IDLE_MODE: u8 = 0x39;
pub(super) const SET_PIXEL_FORMAT: u8 = 0x3A;
pub(super) const WRITE_MEMORY_CONTINUE: u8 = 0x3C;
pub(super) const READ_MEMORY_CONTINUE: u8 = 0x3E;
pub(super) const SET_TEAR_SCANLINE: u8 = 0x44;
pub(super) const GET_SCANLINE: u8 = 0x45;
pub(super) const READ_DDB: u8 = 0xA1;
pub(super) const SET_LCD_MODE: u8 = 0xB0;
pub(super) const GET_LCD_MODE: u8 = 0xB1;
pub(super) const SET_HORI_PERIOD: u8 = 0xB4;
pub(super) const SET_VERT_PERIOD: u8 = 0xB6;
pub(super) const SET_GPIO_CONF: u8 = 0xB8;
pub(super) const SET_GPIO_VALUE: u8 = 0xBA;
pub(super) const GET_GPIO_STATUS: u8 = 0xBB;
pub(super) const SET_POST_PROC: u8 = 0xBC;
pub(super) const SET_PWM_CONF: u8 = 0xBE;
pub(super) const SET_LCD_GEN0: u8 = 0xC0;
pub(super) const GET_LCD_GEN0: u8 = 0xC1;
pub(super) const SET_GPIO0_ROP: u8 = 0xC8;
pub(super) const SET_DBC_CONF: u8 = 0xD0;
pub(super) const GET_DBC_CONF: u8 = 0xD1;
pub(super) const SET_DBC_TH: u8 = 0xD4;
pub(super) const GET_DBC_TH: u8 = 0xD5;
pub(super) const SET_PLL: u8 = 0xE0;
pub(super) const SET_PLL_MN: u8 = 0xE2;
pub(super) const GET_PLL_MN: u8 = 0xE3;
pub(super) const GET_PLL_STATUS: u8 = 0xE4;
pub(super) const SET_DEEP_SLEEP: u8 = 0xE5;
pub(super) const SET_LSHIFT_FREQ: u8 = 0xE6;
pub(super) const GET_LSHIFT_FREQ: u8 = 0xE7;
pub(super) const SET_PIXEL_DATA_INTERFACE: u8 = 0xF0;
pub(super) const GET_PIXEL_DATA_INTERFACE: u8 = 0xF1;
/// Our own: the chip leaves this opcode undefined.
pub(super) const GET_FAULTS: u8 = 0xF5;

/// Defines the struct `Opcodes`, with a field for each opcode named, and `Opcodes::constant`.
///
/// `hdl_gen` cannot read a Rust constant, so a block keeps those that it needs as a signal.
macro_rules! opcodes {
    ($($name:ident),+ $(,)?) => {
        use opcodes::Opcodes;

        #[allow(non_snake_case)]
        mod opcodes {
            use rust_hdl::prelude::*;

            use $crate::controller::opcode;
            use $crate::hdl::low_bits;

            #[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
            pub(super) struct Opcodes {
                $(pub $name: Bits<8>,)+
            }

            impl Opcodes {
                pub(super) fn constant() -> Constant<Self> {
                    Constant::new(Self { $($name: low_bits(opcode::$name),)+ })
                }
            }
        }
    };
}
pub(super) use opcodes;
