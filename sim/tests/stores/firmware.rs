//! `dotclock-host` on the gateware, through the simulator's `display-interface` bus.

use display_interface::{DataFormat, WriteOnlyDataCommand};
use dotclock::design::{BusWidth, Depth};
use dotclock_host::format::{Bus16Packed, Format};
use dotclock_host::{Axis, Rotation, Ssd1963, TearingEffect};
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::firmware::Module;
use embedded_graphics::{pixelcolor::Rgb888, prelude::*, primitives::Rectangle};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;

use crate::*;

const WIDTH: i32 = 9;
const HEIGHT: i32 = 7;

/// The chip's waits of 5 ms would be most of these tests' time, and the controller needs none.
struct NoWait;

impl DelayNs for NoWait {
    fn delay_ns(&mut self, _: u32) {}
}

fn module(bus: BusWidth) -> Module {
    let panel = panel(10, WIDTH as u32, 32, HEIGHT as u32);
    Module::new(&controller(panel, bus, sram(), Depth::TwentyFour), EngineChoice::Compiled).unwrap()
}

fn display<F: Format>(module: &Module, format: F) -> Ssd1963<impl WriteOnlyDataCommand, F> {
    let h = Axis { active: WIDTH as u16, front: 17, sync: 2, back: 4 };
    let v = Axis { active: HEIGHT as u16, front: 2, sync: 1, back: 3 };
    let panel = dotclock_host::Panel::new(10_000_000, h, v);
    let mut display = Ssd1963::new(module.bus(), format, panel).unwrap();
    display.init(&mut NoWait).unwrap();
    display
}

/// A colour that spells out its place.
fn label(at: Point) -> Rgb888 {
    Rgb888::new(at.x as u8, at.y as u8, 0xFF)
}

#[track_caller]
fn assert_shows(module: &Module, drawn_at: impl Fn(i32, i32) -> (i32, i32)) {
    let screen = Rectangle::new(Point::zero(), Size::new(WIDTH as u32, HEIGHT as u32));
    let expected = screen.points().map(|at| label(drawn_at(at.x, at.y).into()).into_storage());
    assert_eq!(module.chip().frame().unwrap().pixels(), expected.collect::<Vec<_>>());
}

#[test]
fn each_rotation_turns_fills_and_single_pixels_clockwise() {
    type Turn = fn(i32, i32) -> (i32, i32);
    let turns: [(Rotation, Turn); 4] = [
        (Rotation::Deg0, |x, y| (x, y)),
        (Rotation::Deg90, |x, y| (y, WIDTH - 1 - x)),
        (Rotation::Deg180, |x, y| (WIDTH - 1 - x, HEIGHT - 1 - y)),
        (Rotation::Deg270, |x, y| (HEIGHT - 1 - y, x)),
    ];
    let module = module(BusWidth::Sixteen);
    let mut display = display(&module, Bus16Packed);
    for (rotation, drawn_at) in turns {
        display.set_rotation(rotation).unwrap();
        let overhanging = Rectangle::new(Point::new(3, -2), Size::new(20, 20));
        display.fill_contiguous(&overhanging, overhanging.points().map(label)).unwrap();
        let rest = Rectangle::new(Point::zero(), Size::new(3, 20));
        display.draw_iter(rest.points().map(|at| Pixel(at, label(at)))).unwrap();
        assert_shows(&module, drawn_at);
    }
    drop(display);
    assert_passes(&module.finish().unwrap().report);
}

#[test]
fn scrolling_moves_the_lines_between_the_fixed_ones() {
    let module = module(BusWidth::Sixteen);
    let mut display = display(&module, Bus16Packed);
    let screen = display.bounding_box();
    display.fill_contiguous(&screen, screen.points().map(label)).unwrap();
    display.set_scroll_area(1, 2).unwrap();
    display.scroll_to(5).unwrap();
    assert_shows(&module, |x, y| (x, [0, 2, 3, 4, 1, 5, 6][y as usize]));
    display.stop_scrolling().unwrap();
    assert_shows(&module, |x, y| (x, y));
}

#[test]
fn blanking_comes_once_a_frame_until_a_reset() {
    let module = module(BusWidth::Sixteen);
    display(&module, Bus16Packed).set_tearing_effect(TearingEffect::Vertical).unwrap();
    module.chip().frame().unwrap();
    let [first, second] = [(); 2].map(|()| {
        dotclock_host::wait_for_blanking(&mut module.te(), &mut module.delay()).unwrap();
        module.chip().now()
    });
    // 13 lines of 32 clocks at 10 MHz, to within one poll.
    assert!((second - first).0.abs_diff(41_600_000) < 600_000, "{}", second - first);

    dotclock_host::reset(&mut module.reset(), &mut NoWait).unwrap();
    module.chip().frame().unwrap();
    assert!((0..2_500).all(|_| module.te().is_low().unwrap()));
}

#[test]
fn a_word_is_two_writes_on_an_8_bit_bus() {
    let module = module(BusWidth::Eight);
    let mut bus = module.bus();
    bus.send_commands(DataFormat::U8(&[0xE6])).unwrap();
    bus.send_data(DataFormat::U16BE(&mut [0x0102])).unwrap();
    bus.send_data(DataFormat::U16LEIter(&mut [0xEE03].into_iter())).unwrap();
    bus.send_commands(DataFormat::U8Iter(&mut [0xE7].into_iter())).unwrap();
    assert_eq!([(); 3].map(|()| module.chip().read()), [1, 2, 3]);
}
