//! Every public path of version 0.1.0. This file passes by compiling.
//!
//! `tests/check-semver.sh` compares each crate in detail, but cannot follow an item that has moved
//! to another crate and is re-exported.

#![expect(unused_imports)]

use dotclock::{
    cells::{Cell as _, CellKind as _, Cells as _, Domain as _, Portable as _},
    design::{
        BusWidth as _, Controller as _, Depth as _, Design as _, Direction as _, Gateware as _,
        Pattern as _, Port as _, Spec as _, SpecError as _, StartUp as _, Store as _,
    },
    input::{
        Draft as _, InputError as _, Lines as _, SaveError as _, Source as _, ValueError as _,
        choose as _, nearest as _, printable as _, save as _,
    },
    line::{LineDemand as _, LineSource as _, LineSupply as _},
    memory::{Sdram as _, Sram as _},
    panel::{
        Axis as _, AxisLimits as _, Backlight as _, ConnectorPin as _, Edge as _, Level as _,
        Limits as _, Loaded as _, Mode as _, Origin as _, Overrides as _, Panel as _,
        PowerSequence as _, Range as _, SetupHold as _, Timing as _,
    },
    pins::{Inputs as _, Outputs as _},
    units::{Hertz as _, Picoseconds as _},
};
use dotclock_bsp::{
    Board as _, Build as _, BuildOptions as _, Builder as _, CheckOptions as _, Checked as _,
    ClockPlan as _, Connection as _, DesignKind as _, Error as _, Export as _, Flasher as _,
    Ice40Cells as _, ModuleName as _, Options as _, OtherPin as _, Pin as _, Plan as _,
    PlanError as _, Pll as _, Programmer as _, Root as _, Signal as _, Step as _, StoreKind as _,
    Tap as _, Wiring as _,
};
use dotclock_sim::{
    Bench as _, Check as _, Error as _, Outcome as _, Report as _, Verdict as _,
    bench::{Bench as _, Clocks as _, Device as _, Outcome as _, Recording as _},
    capture::{Assignment as _, Options as _, check as _},
    diagnosis::{
        Findings as _, Mistake as _, State as _, Warning as _, decode as _, diagnose as _,
    },
    engine::{Builtin as _, Engine as _, EngineChoice as _, LockStep as _, Verilated as _},
    firmware::Module as _,
    i80::{Handshake as _, LiveChip as _, ReadCycle as _, Strobe as _, WriteCycle as _},
    panel::{
        Connected as _, DEFAULT_SKEW as _, Frame as _, PanelModel as _, Pins as _, Raster as _,
        Resolution as _, Setup as _, Subject as _, Windows as _,
    },
    picture::{Picture as _, Recording as _},
    ram::Ram as _,
    rate::{Meter as _, Order as _},
    replay::{Driver as _, Options as _, Outcome as _, ReadCallback as _, run as _, run_on as _},
    report::{Check as _, Report as _, Verdict as _},
    run::{MAX_FRAMES as _, Options as _, simulate as _, simulate_on as _},
    ssd1963::{Counter as _, Difference as _, Model as _, NotAController as _, Raster as _},
    trace::{Header as _, Item as _, Place as _, Probe as _, Reader as _, Step as _, Trace as _},
    vcd::{Change as _, Reader as _, Variable as _},
};
