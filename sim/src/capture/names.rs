//! Tells from a signal's name which of a panel's pins it is.

/// A pin, or the bus of one colour or of all three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Dclk,
    Hs,
    Vs,
    De,
    Red,
    Green,
    Blue,
    Rgb,
    Backlight,
    Enable,
}

/// Each role's own name, the names that can mean little else, and those taken for want of better.
const NAMES: [(Role, &str, &str, &str); 10] = [
    (
        Role::Dclk,
        "dclk",
        "pclk dotclk dotclock lcdclk tftclk vgaclk lshift pck dck pixclk pixelclk pixelclock pxclk",
        "clkpix clkpixel clk clock ck",
    ),
    (Role::Hs, "hs", "hsync hsyn hsyncn hsn horizsync lline", "hd"),
    (Role::Vs, "vs", "vsync vsyn vsyncn vsn vertsync lframe", "vd"),
    (
        Role::De,
        "de",
        "den dena denable dataen dataenable lden enb vde",
        "blankn nblank videoon active",
    ),
    (Role::Red, "r", "red", ""),
    (Role::Green, "g", "green grn", ""),
    (Role::Blue, "b", "blue blu", ""),
    (Role::Rgb, "rgb", "ldata lcdd lcddata lcddat", "pixel colour color"),
    (Role::Backlight, "backlight", "bl blpwm blen lcdpwm ledpwm", ""),
    (Role::Enable, "enable", "", ""),
];

/// Words around a name that leave its meaning alone.
const FILLER: &str = "lcd vga tft dpi ltdc rgb disp display video vid panel pad pads pin pins port io \
    o out output i in n source payload vtg top tb";
/// After a name, these mark a copy of it inside a design.
const INNER: &str = "q r reg ff w d";

impl Role {
    pub const ALL: [Self; 10] = {
        use Role::*;
        [Dclk, Hs, Vs, De, Red, Green, Blue, Rgb, Backlight, Enable]
    };

    /// What `--map` calls it.
    pub fn key(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub fn is_colour(self) -> bool {
        matches!(self, Self::Red | Self::Green | Self::Blue | Self::Rgb)
    }
}

/// What a name stands for. A lower `doubt` is a surer match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Meaning {
    pub role: Role,
    pub doubt: u32,
}

/// `lcd_r[3]`, `R3` and `r_3` are bit 3 of `lcd_r`, `R` and `r`.
pub(crate) fn split_index(name: &str) -> (&str, Option<u32>) {
    let bare = name.trim_end_matches([']', ')', '>']);
    let base = bare.trim_end_matches(|c: char| c.is_ascii_digit());
    match bare[base.len()..].parse() {
        Ok(index) if !base.is_empty() => {
            (base.trim_end_matches(['[', '(', '<', '_', ' ']), Some(index))
        }
        _ => (name, None),
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

pub(super) fn meaning(name: &str) -> Option<Meaning> {
    let name = name.to_lowercase();
    if let Some(role) =
        Role::ALL.into_iter().find(|role| name.strip_prefix("lcd_") == Some(role.key()))
    {
        return Some(Meaning { role, doubt: 0 });
    }
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    // The name proper is one word or two, with anything before it and only filler after it.
    let spans = (0..words.len()).flat_map(|start| [(start, start + 1), (start, start + 2)]);
    let matches = spans.filter(|&(_, end)| end <= words.len()).filter_map(|(start, end)| {
        let (role, rank) = look_up(&words[start..end].concat())?;
        let strange = words[..start].iter().filter(|word| !is_in(FILLER, word)).count() as u32;
        let after = words[end..].iter().filter(|word| !is_in(FILLER, word));
        let inner = after.map(|word| is_in(INNER, word).then_some(1)).sum::<Option<u32>>()?;
        // `count_r` is a register and `line_active` not DE; but any clock may be the pixel clock.
        let vague = rank > 1 || words[start..end].concat().len() == 1;
        (strange == 0 || !vague || role == Role::Dclk)
            .then_some(Meaning { role, doubt: 1 + 2 * rank + 3 * (strange + inner).min(3) })
    });
    matches.min_by_key(|meaning| meaning.doubt)
}

fn look_up(word: &str) -> Option<(Role, u32)> {
    NAMES.iter().find_map(|&(role, own, sure, unsure)| match role {
        // Too many things are called that.
        Role::Enable => None,
        _ if word == own || is_in(sure, word) => Some((role, 0)),
        _ => unsure
            .split_whitespace()
            .position(|known| known == word)
            .map(|at| (role, 5 + at as u32)),
    })
}

/// Whether a clock of this name is the one that a design runs on, and not what it puts on a pin.
pub(super) fn is_inner_clock(name: &str) -> bool {
    let name = name.to_lowercase();
    let general =
        meaning(&name).is_some_and(|meaning| meaning.role == Role::Dclk && meaning.doubt > 10);
    general || (name.contains("pix") && !name.contains("lcd"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_names_are_known_and_others_are_not() {
        let known = [
            (Role::Dclk, "lcd_dclk PCLK pix_clk LCD_CLK clk sys_clk i_pixclk clk_pix"),
            (
                Role::Hs,
                "lcd_hs HSYNC vga_hs o_vga_hsync h_sync hsync_n source_payload_hsync hsync_r",
            ),
            (Role::Vs, "VS vga_vsync_o LFRAME"),
            (Role::De, "DEN lcd_de data_enable vga_blank_n"),
            (Role::Red, "R red vga_r o_red source_payload_r"),
            (Role::Rgb, "rgb lcd_data"),
        ];
        for (role, names) in known {
            for name in names.split(' ') {
                assert_eq!(meaning(name).map(|meaning| meaning.role), Some(role), "{name}");
            }
        }
        for name in
            ["count_r", "hsync_start", "enable", "D", "mode", "line_active", "i80_d", "blank"]
        {
            assert_eq!(meaning(name), None, "{name}");
        }
    }

    #[test]
    fn a_pin_is_preferred_to_an_inner_signal() {
        let doubts =
            ["lcd_dclk", "pclk", "clk_pixel", "clk", "sys_clk"].map(|n| meaning(n).unwrap().doubt);
        assert!(doubts.is_sorted_by(|a, b| a < b), "{doubts:?}");
        assert!(meaning("hsync").unwrap().doubt < meaning("hsync_q").unwrap().doubt);
    }
}
