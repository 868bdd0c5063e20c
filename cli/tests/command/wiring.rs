use crate::desk::Desk;

#[test]
fn boards_are_listed_and_one_s_own_file_works_like_them() {
    let desk = Desk::new();
    desk.run("boards").exits(0).prints("olimex-hx8k-evb HX8K-CT256 100 MHz 158 512 KiB SRAM");
    assert_eq!(desk.run("boards sdram --json").exits(0).json().as_array().unwrap().len(), 2);

    let file = desk.run("boards --file alchitry-cu").exits(0).stdout;
    std::fs::write(desk.path("mine.toml"), file.replace("\"A20\"", "\"J1.7\"")).unwrap();
    desk.run("wiring mi0560ft --board mine.toml").exits(0).prints("lcd_dclk A1 J1.7 37 DCLK");
    std::fs::write(desk.path("mine.toml"), file.replace("\"M1\"", "\"M99\"")).unwrap();
    desk.run("wiring mi0560ft --board mine.toml").exits(2).says("mine.toml:14").says("M99");
    desk.run("wiring mi0560ft --board alchitry").exits(2).says("did you mean alchitry-cu");
    desk.run("wiring mi0560ft").exits(2).says("--board");
}

#[test]
fn straps_follow_the_mode() {
    let desk = Desk::new();
    let run = desk.run("wiring mi0560ft --board alchitry-cu").exits(0);
    let run =
        run.prints("lcd_r[5] M1 A2 29 R5").prints("lcd_de A4 A24 9 DE").prints("8 MODE 3.3 V");
    run.prints("11 HS leave open").prints("- Unused inputs must float");
    let run = desk.run("wiring mi0560ft --board alchitry-cu --mode sync").exits(0);
    run.prints("lcd_hs C1 A14 11 HS").prints("8 MODE ground").prints("9 DE leave open");
    desk.run("wiring ht5712l-t --board alchitry-cu-v2").exits(0).prints("level shifter");
}

#[test]
fn a_module_s_host_connector_is_not_offered_as_a_place_to_solder_to() {
    let run = Desk::new().run("wiring hda570c-g --board alchitry-cu --design controller --bus 8");
    run.exits(0).prints("in place of 4 D/C").prints("is the host's side");
}

#[test]
fn undriven_colour_bits_repeat_the_top_ones_and_the_adapter_is_listed() {
    let run = Desk::new().run("wiring hda1040s-g --board alchitry-cu-sdram --design controller");
    let run = run.exits(0).says("short of pins").says("lcd_r[2:0]");
    let run = run.prints("R2 tie to lcd_r[7] (board pin A2)").prints("R0 tie to lcd_r[5]");
    let run = run.prints("G1 tie to lcd_g[7]").prints("HSD tie high").prints("is on sale");
    let adapter = run.stdout.split("The RAM adapter").nth(1).unwrap();
    let module_pin = |signal| {
        let row = adapter.lines().find(|line| line.starts_with(signal)).unwrap();
        row.split_whitespace().nth(3).unwrap()
    };
    let pins =
        ["ram_d[0]", "ram_d[14]", "ram_d[8]", "ram_clk", "ram_we_n", "ram_a[10]", "ram_a[3]"];
    assert_eq!(pins.map(module_pin), ["1", "9", "18", "20", "27", "36", "40"]);
}
